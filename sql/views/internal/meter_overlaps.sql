-- One row per meter step and other record that covers its time and counts instead.
-- interval_s: The step's length, s
-- by_load_id: The load of the record that counts instead
-- by_interval_s: That record's length, s
SELECT asset_id, load_id, time_utc, interval_s, by_load_id, by_interval_s
FROM derived.meter_overlaps
