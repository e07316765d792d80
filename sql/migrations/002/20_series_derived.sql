-- Its name says that it is worked out from measurements.
ALTER TABLE store.series ADD COLUMN is_derived BOOLEAN
