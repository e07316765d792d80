-- One row per active load, with what it was last read with, and whether that still holds.
-- reader: The newest version of the readers that is known to give its values
-- is_described_anew: Its station's description has come, changed or gone since then
WITH confirmed AS (
    SELECT * FROM store.confirmations
    QUALIFY write_id = max(write_id) OVER (PARTITION BY load_id)
),

descriptions AS (
    SELECT series.load_id, max(sha256) AS described_by
    FROM (SELECT DISTINCT load_id, station_id FROM store.series) AS series
    JOIN (SELECT DISTINCT station_id, sha256 FROM internal.logger_columns) USING (station_id)
    GROUP BY ALL
)

SELECT DISTINCT
    load_id,
    coalesce(confirmed.reader, loads.reader, 1) AS reader,
    CASE WHEN confirmed.reader IS NULL THEN loads.described_by ELSE confirmed.described_by END
        IS DISTINCT FROM descriptions.described_by AS is_described_anew
FROM store.loads
SEMI JOIN internal.active_loads USING (load_id)
LEFT JOIN confirmed USING (load_id)
LEFT JOIN descriptions USING (load_id)
