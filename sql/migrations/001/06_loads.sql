-- One row per file loaded.
CREATE TABLE store.loads (
    load_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL,
    file VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    options VARCHAR NOT NULL,
    name_was_used BOOLEAN NOT NULL,
    synthetic BOOLEAN NOT NULL,
    format VARCHAR NOT NULL,
    first_utc TIMESTAMP,
    last_utc TIMESTAMP,
    counts VARCHAR NOT NULL,
    columns VARCHAR NOT NULL,
    clock VARCHAR,
    notes VARCHAR[] NOT NULL,
    replaces INTEGER[] NOT NULL
)
