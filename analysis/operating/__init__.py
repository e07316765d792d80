"""The long-term net energy of an operating turbine or plant, and the test of its P90."""
