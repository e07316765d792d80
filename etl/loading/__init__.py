"""Stores what the readers return, keeps the ledger of loads, and refreshes derived tables."""
