-- One row per version of a turbine's month and kind of finding in its records.
CREATE TABLE store.scada_findings (
    version_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,
    first_utc TIMESTAMP,
    last_utc TIMESTAMP,
    hours DOUBLE,
    energy_kwh DOUBLE,
    possible_kwh DOUBLE,
    clock_error_h DOUBLE
)
