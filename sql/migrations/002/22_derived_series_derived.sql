ALTER TABLE derived.series ADD COLUMN is_derived BOOLEAN
