-- One row per load, asset and month.
CREATE TABLE store.production (
    load_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    month DATE NOT NULL,
    energy_kwh DOUBLE,
    downtime_h DOUBLE,
    unavailable_kwh DOUBLE,
    curtailed_kwh DOUBLE,
    resolution_kwh DOUBLE
)
