-- One row per load, asset and time from which the file's clock has this zone: a place, or an offset
-- such as UTC+01:00. A load with no row is in UTC.
CREATE TABLE store.meter_zones (
    load_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    from_utc TIMESTAMP NOT NULL,
    zone VARCHAR NOT NULL
)
