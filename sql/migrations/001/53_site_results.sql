-- One row per site and time that its result changed, with the settings that gave it.
CREATE TABLE store.site_results (
    write_id INTEGER NOT NULL,
    last_load_id INTEGER NOT NULL,
    site_id VARCHAR NOT NULL,
    fingerprint VARCHAR NOT NULL,
    curve_id VARCHAR,
    settings VARCHAR NOT NULL,
    result VARCHAR NOT NULL
)
