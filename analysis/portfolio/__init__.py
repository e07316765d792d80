"""The owner's report on several sites: energy against budget, forecast and combined P-values."""
