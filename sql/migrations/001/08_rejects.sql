-- One row per line or cell that could not be loaded.
CREATE TABLE store.rejects (
    load_id INTEGER NOT NULL,
    line INTEGER NOT NULL,
    reason VARCHAR NOT NULL,
    text VARCHAR NOT NULL
)
