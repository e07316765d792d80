-- One row per station that loads after $since brought values for, with how many they corrected.
WITH spans AS (
    SELECT station_id, min(first_utc) AS first_utc, max(last_utc) AS last_utc
    FROM derived.series
    WHERE load_id > $since
    GROUP BY station_id
),

corrected AS (
    SELECT station_id, count(*) AS corrected
    FROM measurement_corrections
    WHERE new_load_id > $since AND time_utc >= $from_utc::TIMESTAMP
    GROUP BY station_id
)

SELECT station_id, first_utc, last_utc, coalesce(corrected, 0)
FROM spans
LEFT JOIN corrected USING (station_id)
ORDER BY station_id
