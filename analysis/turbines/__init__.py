"""Medin's method: from turbines' production and an atlas to the yield of a new site."""
