-- One row per series that has a current value, with what is now known about its sensor.
CREATE TABLE derived.series (
    series_id INTEGER,
    load_id INTEGER,
    station_id VARCHAR,
    channel VARCHAR,
    quantity VARCHAR,
    height_m DOUBLE,
    boom_deg DOUBLE,
    sensor VARCHAR,
    interval_s INTEGER,
    first_utc TIMESTAMP,
    last_utc TIMESTAMP,
    records BIGINT
)
