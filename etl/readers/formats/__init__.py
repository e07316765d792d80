"""Formats that have a layout of their own: one module each, with `recognises` and `read`."""
