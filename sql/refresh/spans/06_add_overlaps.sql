-- Of two records that cover one time, that of the higher-ranked load counts, else the shorter, else the
-- earlier. Equal steps at equal times are not listed, as they merge field by field. A tenth of a step
-- may overlap, since a logger's clock wanders.
INSERT INTO derived.meter_overlaps
WITH steps AS NOT MATERIALIZED (
    SELECT asset_id, load_id, interval_s, energy_kwh IS NULL AS is_blank, time_utc, epoch(time_utc)::BIGINT AS start_s
    FROM store.meter
),

spans AS (
    SELECT
        * EXCLUDE (from_utc, until_utc),
        epoch(from_utc)::BIGINT AS from_s,
        epoch(until_utc)::BIGINT AS until_s,
        load_id IN (FROM touched_loads) AS is_touched
    FROM derived.meter_spans
    JOIN internal.active_loads USING (load_id)
),

-- Only these are read again, so records on one grid cost next to nothing.
rivals AS (
    SELECT
        own.* EXCLUDE (precedence, from_s, until_s, offset_s, is_touched),
        other.load_id AS by_load_id,
        other.interval_s AS by_interval_s,
        other.from_s,
        other.until_s,
        least(own.interval_s, other.interval_s) // 10 AS slack_s
    FROM spans AS own
    JOIN spans AS other USING (asset_id, is_blank)
    WHERE (own.is_touched OR other.is_touched)
        AND (other.precedence, -other.interval_s) > (own.precedence, -own.interval_s)
        AND other.from_s < own.until_s AND own.from_s < other.until_s
        AND CASE
            WHEN own.interval_s = other.interval_s THEN coalesce(own.offset_s <> other.offset_s, true)
            ELSE greatest(own.interval_s, other.interval_s) <= 3600
        END
),

contested AS (
    SELECT *, start_s + interval_s - slack_s AS end_s
    FROM steps
    JOIN rivals USING (asset_id, load_id, interval_s, is_blank)
    WHERE start_s < until_s AND start_s + interval_s > from_s
),

winners AS (
    SELECT asset_id, is_blank, load_id AS by_load_id, interval_s AS by_interval_s, start_s AS by_start_s
    FROM steps
    SEMI JOIN (SELECT asset_id, by_load_id AS load_id FROM rivals) USING (asset_id, load_id)
)

SELECT own.asset_id, load_id, time_utc, interval_s, own.by_load_id, own.by_interval_s
FROM contested AS own
ASOF JOIN winners AS other
    ON own.asset_id = other.asset_id AND own.is_blank = other.is_blank
    AND own.by_load_id = other.by_load_id AND own.by_interval_s = other.by_interval_s
    AND end_s > by_start_s
WHERE by_start_s + own.by_interval_s > start_s + slack_s
    AND (by_start_s, own.by_interval_s) <> (start_s, interval_s)

UNION ALL

-- Within one file, a record that follows another by less than half a step repeats it.
SELECT asset_id, load_id, time_utc, interval_s, load_id, interval_s
FROM steps
SEMI JOIN (FROM spans WHERE is_touched AND offset_s IS NULL) USING (asset_id, load_id, interval_s, is_blank)
QUALIFY start_s - lag(start_s) OVER (PARTITION BY asset_id, load_id, interval_s, is_blank ORDER BY start_s)
    < interval_s / 2
