"""The project file, `windyield.toml`."""
