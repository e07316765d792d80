-- One row per asset, month and meter step.
CREATE TABLE derived.meter_months (
    asset_id VARCHAR,
    month DATE,
    load_id INTEGER,
    coverage_pct DOUBLE,
    energy_kwh DOUBLE,
    downtime_h DOUBLE,
    unavailable_kwh DOUBLE,
    curtailed_kwh DOUBLE
)
