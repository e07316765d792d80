-- A value keeps one flag: a person's first, then loading's, then the last quality check's.
INSERT INTO derived.flags
WITH series AS (
    SELECT series.* FROM derived.series JOIN touched USING (station_id)
    WHERE last_utc >= from_utc AND first_utc < until_utc
),

-- A check holds up to the time from which a later one checked again.
checks AS (
    SELECT
        qc_run_id,
        coalesce(min(coalesce(from_utc, '-infinity')) OVER later, 'infinity') AS held_until_utc
    FROM store.qc_runs
    SEMI JOIN touched USING (station_id)
    WINDOW later AS (PARTITION BY station_id ORDER BY qc_run_id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)
    QUALIFY held_until_utc > coalesce(from_utc, '-infinity')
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
    JOIN checks USING (qc_run_id)
    WHERE time_utc < held_until_utc
)

SELECT series_id, time_utc, arg_min(flag, priority)
FROM candidates
SEMI JOIN series USING (series_id)
GROUP BY ALL
