"""The first step of reading a table: turn a file's bytes into a grid of cells."""
