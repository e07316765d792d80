"""Medin's (2013) method: predict a new site's yield from turbines' production and a wind atlas."""
