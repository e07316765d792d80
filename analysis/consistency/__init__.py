"""Homogeneity tests: whether long series have kept their level through the years."""
