-- One row per sample that loading flagged as `duplicate` or `range`.
CREATE TABLE store.load_flags (
    series_id INTEGER NOT NULL,
    time_utc TIMESTAMP NOT NULL,
    flag VARCHAR NOT NULL
)
