"""Rows of the warehouse, read into the typed inputs of `analysis/`."""
