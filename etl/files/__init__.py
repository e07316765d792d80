"""Find the data files under a path, and unpack archives within size limits."""
