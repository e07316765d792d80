"""`run`, the monthly job: its steps, what it stores, and what it says has changed."""
