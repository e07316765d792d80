-- The time from which the check replaces the flags of earlier ones. Null for the whole record.
ALTER TABLE store.qc_runs ADD COLUMN from_utc TIMESTAMP
