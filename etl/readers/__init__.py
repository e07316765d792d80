"""File readers, one module for each format or table layout. Each returns a `Reading`."""
