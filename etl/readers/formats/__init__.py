"""Readers of fixed file formats: one module each, with the functions `recognises` and `read`."""
