-- One row per load, channel and logging step.
CREATE TABLE store.series (
    series_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    channel VARCHAR NOT NULL,
    quantity VARCHAR NOT NULL,
    height_m DOUBLE,
    boom_deg DOUBLE,
    sensor VARCHAR,
    interval_s INTEGER NOT NULL,
    first_utc TIMESTAMP NOT NULL,
    last_utc TIMESTAMP NOT NULL,
    records BIGINT NOT NULL
)
