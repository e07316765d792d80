ALTER TABLE store.power_curves ADD COLUMN thrust_coefficient DOUBLE
