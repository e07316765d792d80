-- One row per load, asset and step. Steps are kept, so that two files can share a month.
CREATE TABLE store.meter (
    load_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    time_utc TIMESTAMP NOT NULL,
    interval_s INTEGER NOT NULL,
    energy_kwh DOUBLE,
    downtime_h DOUBLE,
    unavailable_kwh DOUBLE,
    curtailed_kwh DOUBLE
)
