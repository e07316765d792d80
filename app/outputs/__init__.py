"""Results, written as JSON, tables and PDFs."""
