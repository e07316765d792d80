"""`assess` and `report`, with one module for each kind of site."""
