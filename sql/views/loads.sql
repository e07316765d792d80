-- One row per file loaded: the ledger.
-- load_id: The load's number: 1, 2, ...
-- sha256: SHA-256 of the file
-- format: The format that was recognised
-- status: active; withdrawn by `undo`; or replaced by a load of the same file with other options or a later reader
-- loaded_utc: When it was loaded
-- options: The options given, as JSON
-- counts: How many values of each kind it brought, as JSON
-- columns: How each column was understood, as JSON
-- clock: How its times were read
-- notes: What was assumed, skipped or flagged
-- synthetic: True for made-up data, which every report then says
-- version: The version of windyield that loaded it
-- reader: The version of the readers, which rises when they are corrected
SELECT
    load_id,
    file,
    sha256,
    format,
    CASE
        WHEN load_id IN (SELECT load_id FROM internal.active_loads) THEN 'active'
        WHEN load_id IN (SELECT load_id FROM store.withdrawals) THEN 'withdrawn'
        ELSE 'replaced'
    END AS status,
    started_utc AS loaded_utc,
    first_utc,
    last_utc,
    options,
    counts,
    columns,
    clock,
    notes,
    synthetic,
    version,
    coalesce(reader, 1) AS reader
FROM store.loads
JOIN store.writes USING (write_id)
ORDER BY load_id
