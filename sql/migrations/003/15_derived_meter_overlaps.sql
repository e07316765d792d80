-- One row per meter step and other record that covers its time and counts instead.
CREATE TABLE derived.meter_overlaps (
    asset_id VARCHAR,
    load_id INTEGER,
    time_utc TIMESTAMP,
    interval_s INTEGER,
    by_load_id INTEGER,
    by_interval_s INTEGER
)
