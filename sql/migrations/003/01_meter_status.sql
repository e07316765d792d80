-- The turbine's state as its SCADA gives it: a code or a text.
ALTER TABLE store.meter ADD COLUMN status VARCHAR
