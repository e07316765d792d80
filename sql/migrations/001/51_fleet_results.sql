-- One row per time that the turbine regressions were stored. `result` is null with no fleet regression.
CREATE TABLE store.fleet_results (
    write_id INTEGER NOT NULL,
    last_load_id INTEGER NOT NULL,
    fingerprint VARCHAR NOT NULL,
    result VARCHAR
)
