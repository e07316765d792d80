"""A made-up Swedish project: the truth (`world`), and the files that would tell of it."""

SEED = 2013
