"""Finds the data files under a path, and unpacks them within limits."""
