"""Query the warehouse, analyse, and return a typed result."""
