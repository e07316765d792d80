"""The DuckDB file: opening it, upgrading it and replacing it safely."""
