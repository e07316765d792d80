"""The files that a site names, and that are read for it alone: layouts, climates and grids."""
