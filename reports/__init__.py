"""Draw charts and write PDF reports from results. Nothing here queries the warehouse."""
