"""Cells to time: spellings and parts to stamps, then with zone and step to periods in UTC."""
