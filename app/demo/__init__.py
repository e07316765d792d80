"""A made-up Swedish project: synthetic data with a known truth, and the files that hold it."""

SEED = 2013
