"""Long-term net energy of an operating turbine or farm, and the hold-out test of its P-values."""

# Defaults of the bootstrap. They live here so that they can be imported without NumPy.
DRAWS = 2000
DRAWS_RANGE = (100, 100_000)
SEED = 0
