"""Readers of the layouts, wind climates and resource grids that a site's settings name.

These files are read for that site only, and are not loaded into the warehouse.
"""
