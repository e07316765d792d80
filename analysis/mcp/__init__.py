"""Measure, correlate, predict: the long-term wind at a site from a campaign and references."""
