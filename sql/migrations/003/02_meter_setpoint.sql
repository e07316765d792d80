-- The most power that the turbine was allowed to make.
ALTER TABLE store.meter ADD COLUMN setpoint_kw DOUBLE
