"""Downloads of remote sources. No other part of the package uses the network."""
