"""Results in, figures and PDF out. No queries."""
