-- One row per flagged sample, with the flag that ranks first.
CREATE TABLE derived.flags (
    series_id INTEGER,
    time_utc TIMESTAMP,
    flag VARCHAR
)
