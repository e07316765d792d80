"""Building blocks of a `Reading` that several readers share."""
