"""`aep` and its hold-out test."""
