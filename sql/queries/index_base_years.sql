-- How many years the given stations' indices take as normal, as the median over the stations.
WITH months AS (
    SELECT station_id, count(*) + 11 AS months
    FROM production_index
    CROSS JOIN internal.index_settings
    WHERE station_id IN (SELECT unnest($stations::VARCHAR[]))
        AND ltm_index_pct IS NOT NULL
        AND (
            basis = 'ready-made'
            OR coalesce(month - INTERVAL 11 MONTH >= base_from, true) AND coalesce(month <= base_to, true)
        )
    GROUP BY station_id
)

SELECT greatest(floor(median(months) / 12), 1)::INTEGER
FROM months
