"""The energy account: what each asset made, lost and did not record in each month, and why."""
