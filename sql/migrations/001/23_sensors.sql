-- One row per load and channel that a mast description gives facts about.
CREATE TABLE store.sensors (
    load_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    channel VARCHAR NOT NULL,
    height_m DOUBLE,
    boom_deg DOUBLE,
    sensor VARCHAR
)
