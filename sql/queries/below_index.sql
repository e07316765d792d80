-- One row per asset whose newest month with an index gave well under what its last three years predict.
-- It is listed when that month's energy or index came after load $since. With an index that has
-- only LTM values, twelve-month sums are compared, in which one bad month shows a twelfth as much.
WITH indexed AS (
    SELECT
        asset_id,
        station_id,
        month,
        load_id,
        monthly_index_pct IS NULL AS is_ltm,
        coalesce(monthly_index_pct, ltm_index_pct) AS index_pct,
        if(is_ltm, if(count(energy_kwh) OVER twelve = 12, sum(energy_kwh) OVER twelve, NULL), energy_kwh) AS kwh
    FROM derived.production
    JOIN asset_references USING (asset_id)
    LEFT JOIN production_index USING (station_id, month)
    WINDOW twelve AS (PARTITION BY asset_id ORDER BY year(month) * 12 + month(month) RANGE 11 PRECEDING)
),

newest AS (
    SELECT * FROM indexed
    WHERE kwh IS NOT NULL AND index_pct IS NOT NULL
    QUALIFY month = max(month) OVER (PARTITION BY asset_id)
        AND month >= max(month) OVER () - INTERVAL 2 MONTH
),

lines AS (
    SELECT
        asset_id,
        regr_intercept(past.kwh, past.index_pct) AS intercept,
        regr_slope(past.kwh, past.index_pct) AS slope
    FROM newest
    JOIN indexed AS past USING (asset_id, is_ltm)
    WHERE past.kwh > 0 AND past.month < newest.month AND past.month >= newest.month - INTERVAL 36 MONTH
    GROUP BY ALL
    HAVING regr_count(past.kwh, past.index_pct) >= 12
)

SELECT
    asset_id,
    month,
    if(is_ltm, 12, 1) AS months,
    100 * kwh / (intercept + slope * index_pct) AS share_of_expected_pct
FROM newest
JOIN lines USING (asset_id)
WHERE intercept + slope * index_pct > 0
    AND share_of_expected_pct < if(is_ltm, 90, 70)
    AND (load_id > $since OR station_id IN (
        SELECT station_id FROM internal.station_loads WHERE load_id > $since
    ))
ORDER BY share_of_expected_pct, asset_id
