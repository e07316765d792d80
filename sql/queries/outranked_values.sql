-- One row per load in $load_ids with values that differ from those of a load in $other_ids, which
-- reaches a later date and so counts instead. The loads that came after that one come first.
WITH ranked AS (
    SELECT load_id, precedence, list_contains($load_ids::INTEGER[], load_id) AS is_new
    FROM internal.active_loads
    WHERE is_new OR list_contains($other_ids::INTEGER[], load_id)
),

-- Only the stretches that two files of an asset share are read.
shared AS (
    SELECT own.asset_id, min(greatest(own.from_utc, other.from_utc)) AS from_utc, max(least(own.until_utc, other.until_utc)) AS until_utc
    FROM (FROM derived.meter_spans JOIN ranked USING (load_id) WHERE is_new) AS own
    JOIN (FROM derived.meter_spans JOIN ranked USING (load_id)) AS other USING (asset_id, interval_s)
    WHERE other.precedence > own.precedence AND other.from_utc < own.until_utc AND own.from_utc < other.until_utc
    GROUP BY ALL
),

steps AS (
    SELECT
        load_id,
        energy_kwh,
        arg_max(load_id, precedence) OVER same AS other_id,
        arg_max(energy_kwh, precedence) OVER same AS other_kwh
    FROM store.meter
    JOIN ranked USING (load_id)
    JOIN shared USING (asset_id)
    WHERE time_utc >= from_utc AND time_utc < until_utc AND energy_kwh IS NOT NULL
    WINDOW same AS (PARTITION BY asset_id, time_utc, interval_s)
),

entries AS (
    SELECT *, coalesce(code, lower(message)) AS subject, start_utc::DATE AS day
    FROM store.events
    JOIN ranked USING (load_id)
),

-- Each event beside the nearest one of its kind in the highest-ranked file.
events AS (
    SELECT
        own.load_id,
        other.load_id AS other_id,
        greatest(abs(epoch(own.start_utc - other.start_utc)), abs(epoch(own.end_utc - other.end_utc))) >= 60
            OR own.category <> other.category OR own.severity <> other.severity AS differs
    FROM (FROM entries WHERE is_new) AS own
    JOIN entries AS other USING (asset_id, subject, entry, day)
    WHERE other.precedence > own.precedence
        AND abs(epoch(own.start_utc - other.start_utc)) <= 900
        AND date_trunc('minute', own.start_utc) <= coalesce(other.end_utc, other.start_utc)
        AND date_trunc('minute', other.start_utc) <= coalesce(own.end_utc, own.start_utc)
    QUALIFY row_number() OVER (
        PARTITION BY own.load_id, asset_id, subject, own.start_utc
        ORDER BY other.precedence DESC, abs(epoch(own.start_utc - other.start_utc))
    ) = 1
),

lost AS (
    -- Less than this is rounding.
    SELECT load_id, other_id FROM steps WHERE abs(energy_kwh - other_kwh) > greatest(0.5, 0.001 * abs(other_kwh))
    UNION ALL
    SELECT load_id, other_id FROM events WHERE differs
    UNION ALL
    SELECT old_load_id, new_load_id FROM corrections WHERE old_load_id > new_load_id
    UNION ALL
    SELECT old_load_id, new_load_id FROM measurement_corrections WHERE old_load_id > new_load_id
)

SELECT own.file, other.file AS other, other.last_utc, count(*) AS values, other_id < lost.load_id AS came_later
FROM lost
JOIN store.loads AS own USING (load_id)
JOIN store.loads AS other ON other.load_id = other_id
WHERE list_contains($load_ids::INTEGER[], lost.load_id) AND other.last_utc::DATE > own.last_utc::DATE
GROUP BY ALL
ORDER BY came_later DESC, values DESC, own.file, other.file
