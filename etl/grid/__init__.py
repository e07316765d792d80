"""The first step of reading a table: bytes to a grid of cells."""
