"""Download remote data sources."""
