-- One row per monthly run.
-- started_utc: When it began to write
-- finished_utc: When it ended
-- ok: True if no source, file, station or site failed
-- loaded: Number of files loaded
-- unchanged: Number of files that were loaded before
-- failed: Number of files refused
-- errors: What failed, and why
-- changes: What changed since the run before, as JSON
-- log: Its log, from the project's folder
SELECT
    run_id,
    started_utc,
    finished_utc,
    len(errors) = 0 AS ok,
    loaded,
    unchanged,
    failed,
    errors,
    last_load_id,
    changes,
    log
FROM store.runs
JOIN store.writes USING (write_id)
ORDER BY run_id
