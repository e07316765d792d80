-- One row per quality check and sample that it flagged.
CREATE TABLE store.qc_flags (
    qc_run_id INTEGER NOT NULL,
    series_id INTEGER NOT NULL,
    time_utc TIMESTAMP NOT NULL,
    flag VARCHAR NOT NULL
)
