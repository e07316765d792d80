-- One row per measured value; its series names the load. A key would make loading five times slower.
CREATE TABLE store.samples (
    series_id INTEGER,
    time_utc TIMESTAMP,
    value DOUBLE
)
