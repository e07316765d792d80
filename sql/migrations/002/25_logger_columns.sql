-- One row per load, logger column and span of time that a station's description accounts for.
CREATE TABLE store.logger_columns (
    load_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    header VARCHAR NOT NULL,
    channel VARCHAR NOT NULL,
    quantity VARCHAR,
    unit VARCHAR,
    height_m DOUBLE,
    boom_deg DOUBLE,
    sensor VARCHAR,
    from_local TIMESTAMP,
    until_local TIMESTAMP,
    gain DOUBLE NOT NULL,
    shift DOUBLE NOT NULL,
    zone VARCHAR,
    stamp VARCHAR
)
