"""A file in, a `Reading` out: one module for each format or plain layout."""
