"""Keeps the stored energy account, and the settings behind it, up to date."""
