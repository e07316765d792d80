"""The second step of reading a table: cells to numbers, times and units."""
