"""One module a format: a file in, a `Reading` out."""
