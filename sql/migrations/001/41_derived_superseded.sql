-- One row per sample that a file of higher precedence also has.
CREATE TABLE derived.superseded (
    series_id INTEGER,
    time_utc TIMESTAMP
)
