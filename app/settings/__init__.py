"""Read and check the project file, `windyield.toml`, and the values of options."""
