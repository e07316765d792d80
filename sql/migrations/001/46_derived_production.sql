-- One row per asset and month, with the current values.
CREATE TABLE derived.production (
    asset_id VARCHAR,
    month DATE,
    energy_kwh DOUBLE,
    downtime_h DOUBLE,
    unavailable_kwh DOUBLE,
    curtailed_kwh DOUBLE,
    coverage_pct DOUBLE,
    partial_energy_kwh DOUBLE,
    load_id INTEGER,
    downtime_load_id INTEGER
)
