-- One row per reference in use that ends before its assets' newest month, or over three months ago.
WITH uses AS (
    SELECT station_id, max(month) AS needed_month
    FROM asset_references
    JOIN derived.production USING (asset_id)
    WHERE energy_kwh IS NOT NULL
    GROUP BY station_id
    UNION ALL
    SELECT unnest($named::VARCHAR[]), NULL
),

ends AS (
    SELECT station_id, max(month) AS last_month FROM production_index GROUP BY station_id
)

SELECT station_id, last_month, date_diff('month', last_month, $today::DATE) AS age_months
FROM uses
JOIN ends USING (station_id)
GROUP BY ALL
HAVING last_month < max(needed_month) OR age_months > 3
ORDER BY station_id
