"""The second step of reading a table: parse its cells as numbers, times and units."""
