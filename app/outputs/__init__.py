"""Writes results as JSON, tables and PDFs."""
