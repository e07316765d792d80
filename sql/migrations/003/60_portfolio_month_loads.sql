-- The loads that brought the readings of a report's own month.
ALTER TABLE store.portfolio_results ADD COLUMN month_load_ids INTEGER[]
