-- The steps of this folder give every asset with steps its months. Each month starts at one moment, at
-- which the month before ends, so no hour counts twice or vanishes where files differ in their zones.
CREATE OR REPLACE TEMP TABLE month_bounds AS
WITH spans AS (
    SELECT load_id, asset_id, min(from_utc) AS from_utc, max(until_utc) AS until_utc,
        bool_or(interval_s < 86400 OR offset_s IS DISTINCT FROM 0) AS has_clock
    FROM derived.meter_spans
    GROUP BY ALL
),

-- The stretches of each file in which its clock keeps one zone.
clocks AS (
    SELECT
        asset_id,
        precedence,
        coalesce(zone, 'UTC') AS zone,
        coalesce(zones.from_utc, spans.from_utc) AS first_utc,
        lead(zones.from_utc, 1, until_utc) OVER (PARTITION BY load_id, asset_id ORDER BY zones.from_utc) AS last_utc
    FROM spans
    JOIN internal.active_loads USING (load_id)
    LEFT JOIN store.meter_zones AS zones USING (load_id, asset_id)
),

-- Whose files give an asset its zone: its grid meter's, unless that has only months or plain dates.
assets AS (
    SELECT
        asset_id,
        any_value(zone) AS site_zone,
        any_value(if(grid_meter IN (SELECT asset_id FROM spans WHERE has_clock), grid_meter, asset_id)) AS clock_id,
        date_trunc('month', min(from_utc)) - INTERVAL 1 MONTH AS first_month,
        -- A logged stop may go on after the last record, for as long as other assets have records.
        date_trunc('month', least(max(max(until_utc)) OVER (), max(until_utc) + INTERVAL 1 YEAR)) + INTERVAL 2 MONTH AS last_month
    FROM spans
    LEFT JOIN internal.asset_calendars USING (asset_id)
    GROUP BY asset_id
),

months AS (
    SELECT *, unnest(generate_series(first_month, last_month, INTERVAL 1 MONTH)) AS month FROM assets
),

-- A stretch is a candidate for the months that start in it, or next to it.
candidates AS (
    SELECT *, unnest(generate_series(
        date_trunc('month', first_utc - INTERVAL 1 DAY), date_trunc('month', last_utc) + INTERVAL 1 MONTH, INTERVAL 1 MONTH
    )) AS month
    FROM clocks
),

zone_starts AS (
    SELECT zone, month, CASE
        WHEN zone SIMILAR TO 'UTC[-+]\d\d:\d\d'
            THEN month - to_minutes(zone[4:6]::INT * 60 + (zone[4] || zone[8:9])::INT)
        ELSE timezone('UTC', timezone(zone, month))
    END AS start_utc
    FROM (SELECT zone FROM clocks UNION SELECT site_zone FROM assets WHERE site_zone IS NOT NULL)
    CROSS JOIN (SELECT month FROM months UNION SELECT month FROM candidates)
),

-- The stretch that ends the month before decides, so that a later file moves no closed month.
-- Failing that, the nearest does.
nearest AS (
    SELECT asset_id AS clock_id, month, arg_min(zone, (
        greatest(epoch(first_utc - start_utc) + 1, epoch(start_utc - last_utc), 0), -precedence, zone
    )) AS zone
    FROM candidates
    JOIN zone_starts USING (zone, month)
    GROUP BY ALL
),

-- Far from any stretch, the last zone holds, or before them all the first.
zoned AS (
    SELECT asset_id, months.month, coalesce(site_zone, nearest.zone, first_zone) AS zone
    FROM months
    JOIN (SELECT clock_id, arg_min(zone, month) AS first_zone FROM nearest GROUP BY ALL) USING (clock_id)
    ASOF LEFT JOIN nearest ON months.clock_id = nearest.clock_id AND months.month >= nearest.month
)

SELECT asset_id, month::DATE AS month, start_utc, lead(start_utc) OVER later AS end_utc, lead(zone) OVER later AS zone
FROM zoned
JOIN zone_starts USING (zone, month)
WINDOW later AS (PARTITION BY asset_id ORDER BY month)
QUALIFY end_utc IS NOT NULL
