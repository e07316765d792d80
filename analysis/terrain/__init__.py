"""The ground round a site, its ruggedness, and how it speeds up the wind."""
