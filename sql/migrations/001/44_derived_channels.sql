-- One row per channel. `place` is 1 for a station's first channel of its quantity.
CREATE TABLE derived.channels (
    station_id VARCHAR,
    channel VARCHAR,
    quantity VARCHAR,
    height_m DOUBLE,
    boom_deg DOUBLE,
    sensor VARCHAR,
    interval_s INTEGER,
    first_utc TIMESTAMP,
    last_utc TIMESTAMP,
    records BIGINT,
    flagged BIGINT,
    place INTEGER
)
