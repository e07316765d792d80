-- One row per station in $stations and month: its index, and the air's density if it is known.
WITH air AS (
    SELECT
        station_id,
        month,
        avg(mean_value) FILTER (quantity = 'density') AS density_kg_m3,
        avg(mean_value) FILTER (quantity = 'temperature') AS temperature_c,
        avg(mean_value) FILTER (quantity IN ('pressure', 'sea_level_pressure')) AS pressure_hpa
    FROM monthly_means
    JOIN channels USING (station_id, channel, quantity)
    WHERE is_main AND monthly_means.coverage_pct >= 50 AND list_contains($stations, station_id)
    GROUP BY ALL
)

SELECT
    station_id,
    date_diff('month', DATE '1970-01-01', month) AS month_no,
    ltm_index_pct,
    monthly_index_pct,
    density_kg_m3,
    temperature_c,
    pressure_hpa,
    basis NOT IN ('ready-made', 'capacity factor') AS from_speed
FROM production_index
LEFT JOIN air USING (station_id, month)
WHERE list_contains($stations, station_id)
ORDER BY station_id, month
