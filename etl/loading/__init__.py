"""Stores readings, keeps the ledger, and refreshes what is derived from them."""
