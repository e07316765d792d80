-- One row per load and asset that it describes.
CREATE TABLE store.assets (
    load_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    name VARCHAR,
    make VARCHAR,
    model VARCHAR,
    rated_kw DOUBLE,
    rotor_diameter_m DOUBLE,
    hub_height_m DOUBLE,
    latitude DOUBLE,
    longitude DOUBLE,
    square_id VARCHAR,
    ground_m DOUBLE,
    offshore BOOLEAN,
    commissioned DATE,
    decommissioned DATE
)
