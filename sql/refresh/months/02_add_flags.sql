-- A value keeps one flag: a person's first, then loading's, then the last quality check's.
INSERT INTO derived.flags
WITH series AS (
    SELECT * FROM derived.series SEMI JOIN touched USING (station_id)
),

logged AS (
    SELECT series_id, start_utc, stop_utc
    FROM series
    JOIN internal.cleaned_channels USING (station_id, channel)
),

candidates AS (
    SELECT series_id, time_utc, 'manual' AS flag, 1 AS priority
    FROM store.samples
    JOIN logged USING (series_id)
    WHERE time_utc >= start_utc AND time_utc < stop_utc
    UNION ALL
    SELECT series_id, time_utc, flag, if(flag = 'range', 3, 2) FROM store.load_flags
    UNION ALL
    SELECT series_id, time_utc, flag, 4
    FROM store.qc_flags
    WHERE qc_run_id IN (SELECT max(qc_run_id) FROM store.qc_runs GROUP BY station_id)
)

SELECT series_id, time_utc, arg_min(flag, priority)
FROM candidates
SEMI JOIN series USING (series_id)
GROUP BY ALL
