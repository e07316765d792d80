-- One row per row of store.fleet_results and asset.
CREATE TABLE store.turbine_results (
    write_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    station_id VARCHAR,
    ltm_periods INTEGER,
    slope DOUBLE,
    intercept DOUBLE,
    r2 DOUBLE,
    gaep_kwh DOUBLE,
    gaep_kwh_m2 DOUBLE,
    excluded VARCHAR
)
