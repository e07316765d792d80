-- Whether passive stall limits the turbine's power. Null if the file does not say.
ALTER TABLE store.power_curves ADD COLUMN is_stall_regulated BOOLEAN
