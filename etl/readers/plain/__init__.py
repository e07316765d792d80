"""Readers of tables with no fixed format, whose columns are identified by their headers."""
