-- One row per load, table and point of a power curve.
CREATE TABLE store.power_curves (
    load_id INTEGER NOT NULL,
    curve_id VARCHAR NOT NULL,
    table_no INTEGER NOT NULL DEFAULT 1,
    description VARCHAR,
    mode VARCHAR,
    rotor_diameter_m DOUBLE,
    air_density_kg_m3 DOUBLE,
    speed_ms DOUBLE NOT NULL,
    power_kw DOUBLE NOT NULL
)
