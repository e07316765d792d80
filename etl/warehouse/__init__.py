"""Opens, upgrades and safely replaces the DuckDB file."""
