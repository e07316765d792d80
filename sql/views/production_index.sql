-- One row per station and month that is at least 90% covered, or that a ready-made index gives.
-- ltm_index_pct: Wind energy of the last twelve months, % of the base period's mean; null unless all twelve are there
-- monthly_index_pct: Wind energy of the month, % of a twelfth of the base period's mean year
-- basis: ready-made, capacity factor, min(u, 13)², or the power curve's name
WITH ready_made AS (
    SELECT
        station_id,
        month,
        arg_max(ltm_index_pct, precedence) AS given_pct,
        arg_max(monthly_index_pct, precedence) AS monthly_index_pct
    FROM store.indices
    JOIN internal.active_loads USING (load_id)
    GROUP BY ALL
),

sources AS (
    SELECT station_id, channel, quantity
    FROM derived.channels
    WHERE place = 1
        AND quantity IN ('speed', 'capacity_factor')
        AND station_id NOT IN (SELECT station_id FROM ready_made)
    QUALIFY row_number() OVER (PARTITION BY station_id ORDER BY quantity = 'speed') = 1
),

months AS (
    SELECT
        station_id,
        month,
        mean_power * hours_in_month(month) AS energy,
        NULL AS given_pct,
        CASE WHEN quantity = 'speed' THEN coalesce(curve_id, 'min(u, 13)²') ELSE 'capacity factor' END AS basis,
        false AS is_ready_made
    FROM derived.channel_months
    JOIN sources USING (station_id, channel)
    CROSS JOIN internal.index_settings
    WHERE covered_s >= 0.9 * 3600 * hours_in_month(month)
    UNION ALL
    SELECT station_id, month, monthly_index_pct, given_pct, 'ready-made', true FROM ready_made
),

years AS (
    SELECT *, CASE WHEN count(energy) OVER twelve = 12 THEN sum(energy) OVER twelve END AS ltm
    FROM months
    WINDOW twelve AS (
        PARTITION BY station_id ORDER BY year(month) * 12 + month(month) RANGE 11 PRECEDING
    )
),

bases AS (
    -- A ready-made index is a percentage already: twelve normal months sum to 1,200.
    SELECT
        station_id,
        CASE WHEN bool_or(is_ready_made) THEN 1200 ELSE nullif(avg(ltm) FILTER (
            coalesce(month - INTERVAL 11 MONTH >= base_from, true) AND coalesce(month <= base_to, true)
        ), 0) END AS mean_ltm
    FROM years
    CROSS JOIN internal.index_settings
    GROUP BY station_id
)

SELECT
    station_id,
    month,
    coalesce(given_pct, 100 * ltm / mean_ltm) AS ltm_index_pct,
    1200 * energy / mean_ltm AS monthly_index_pct,
    basis
FROM years
JOIN bases USING (station_id)
