-- One row per load, station and month of a ready-made index.
CREATE TABLE store.indices (
    load_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    month DATE NOT NULL,
    ltm_index_pct DOUBLE,
    monthly_index_pct DOUBLE
)
