-- One row per asset: its newest month with an index, and the regression sums of the three years before.
-- It is listed when that month's energy or index came after load $since. With an index that has
-- only LTM values, the energies are twelve-month sums.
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

past_sums AS (
    SELECT
        asset_id,
        regr_avgx(past.kwh, past.index_pct) AS mean_index_pct,
        regr_avgy(past.kwh, past.index_pct) AS mean_kwh,
        regr_sxx(past.kwh, past.index_pct) AS sxx,
        regr_sxy(past.kwh, past.index_pct) AS sxy,
        regr_syy(past.kwh, past.index_pct) AS syy
    FROM newest
    JOIN indexed AS past USING (asset_id, is_ltm)
    WHERE past.kwh > 0 AND past.month < newest.month AND past.month >= newest.month - INTERVAL 36 MONTH
    GROUP BY ALL
    HAVING regr_count(past.kwh, past.index_pct) >= 12
)

SELECT asset_id, month, is_ltm, index_pct, kwh, mean_index_pct, mean_kwh, sxx, sxy, syy
FROM newest
JOIN past_sums USING (asset_id)
WHERE load_id > $since OR station_id IN (
    SELECT station_id FROM internal.station_loads WHERE load_id > $since
)
