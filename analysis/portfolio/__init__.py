"""An owner's sites together: a month against budget, the rest of the year, and their P-values."""
