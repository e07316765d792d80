-- One row per load and station.
CREATE TABLE store.stations (
    load_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    kind VARCHAR NOT NULL,
    name VARCHAR,
    latitude DOUBLE,
    longitude DOUBLE,
    elevation_m DOUBLE
)
