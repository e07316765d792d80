-- One row per quality check of a station. The last one holds.
CREATE TABLE store.qc_runs (
    qc_run_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL,
    station_id VARCHAR NOT NULL,
    load_ids INTEGER[] NOT NULL,
    settings VARCHAR NOT NULL
)
