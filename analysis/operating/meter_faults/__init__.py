"""Checks of monthly meters against their ratings, the wind and each other."""
