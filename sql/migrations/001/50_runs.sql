-- One row per monthly run.
CREATE TABLE store.runs (
    run_id INTEGER NOT NULL,
    write_id INTEGER NOT NULL,
    finished_utc TIMESTAMP NOT NULL,
    last_load_id INTEGER NOT NULL,
    newest_month DATE,
    loaded INTEGER NOT NULL,
    unchanged INTEGER NOT NULL,
    failed INTEGER NOT NULL,
    errors VARCHAR[] NOT NULL,
    changes VARCHAR,
    log VARCHAR NOT NULL
)
