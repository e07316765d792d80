-- How many records equal the one before: nearly all, for a code or a budget.
ALTER TABLE store.series ADD COLUMN unchanged BIGINT
