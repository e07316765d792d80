"""Read data files and load them into the DuckDB warehouse."""
