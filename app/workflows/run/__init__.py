"""`run`, the monthly job: its steps, what it stores, and its summary of changes."""
