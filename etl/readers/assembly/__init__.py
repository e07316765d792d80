"""Builds the parts of a `Reading` that several readers have in common."""
