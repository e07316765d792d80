"""The layer that every table is read through: text, cells, numbers, times, units and channels."""
