-- One row per hour, day or month that good speeds cover to at least $min_coverage.
-- Directions are averaged as unit vectors, and need the same coverage.
-- Where the first of $speeds has no good record, the next stands in, times its own of $ratios.
WITH series AS (
    SELECT series_id, interval_s, list_position($speeds, channel) AS choice
    FROM derived.series
    WHERE station_id = $station_id AND (choice IS NOT NULL OR channel = $direction)
),

good AS NOT MATERIALIZED (
    SELECT
        time_utc,
        interval_s,
        choice,
        choice IS NOT NULL AS is_speed,
        value * coalesce($ratios[choice], 1) AS value
    FROM internal.samples
    JOIN series USING (series_id)
    WHERE flag IS NULL AND time_utc >= $from_utc - $shift AND time_utc < $until_utc - $shift
),

stand_ins AS (
    SELECT DISTINCT ON (time_utc) *
    FROM good
    ANTI JOIN (FROM good WHERE choice = 1) USING (time_utc)
    WHERE choice > 1 AND len($speeds) > 1
    ORDER BY time_utc, choice
),

sums AS (
    SELECT
        date_trunc($period, time_utc + $shift)::TIMESTAMP AS start_utc,
        sum(if(is_speed, interval_s, 0)) AS speed_s,
        sum(if(is_speed, 0, interval_s)) AS direction_s,
        sum(if(is_speed, value * interval_s, 0)) AS run_m,
        sum(if(is_speed, 0, sin(radians(value)))) AS east,
        sum(if(is_speed, 0, cos(radians(value)))) AS north
    FROM (FROM good WHERE coalesce(choice, 1) = 1 UNION ALL FROM stand_ins)
    GROUP BY ALL
),

needs AS (
    SELECT
        *,
        $min_coverage * 3600 * CASE $period WHEN 'hour' THEN 1 WHEN 'day' THEN 24 ELSE hours_in_month(start_utc) END
            AS needed_s
    FROM sums
)

SELECT
    start_utc AS time_utc,
    round(run_m / speed_s, 10) AS speed_ms,
    -- Rounding keeps a direction that lies on a sector's edge from slipping across it.
    CASE WHEN direction_s > 0 AND direction_s >= needed_s AND east * east + north * north > 1e-12
        THEN round(degrees(atan2(east, north)) + 360, 8) % 360
    END AS direction_deg
FROM needs
WHERE speed_s > 0 AND speed_s >= needed_s
ORDER BY time_utc
