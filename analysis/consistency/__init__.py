"""Whether long series have kept their level through the years."""
