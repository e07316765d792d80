"""The long-term net energy of an operating turbine or plant, and the test of its P90."""

# The bootstrap's defaults. They are here so that `--help` can show them without numpy.
DRAWS = 2000
DRAWS_RANGE = (100, 100_000)
SEED = 0
