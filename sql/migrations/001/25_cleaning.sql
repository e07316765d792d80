-- One row per entry of a cleaning log. It also flags measurements that are loaded later.
CREATE TABLE store.cleaning (
    load_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    sensor VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    stop_utc TIMESTAMP,
    reason VARCHAR
)
