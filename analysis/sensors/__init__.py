"""Faults that show only when a mast's anemometers are compared with each other."""
