-- One row per month in which loads after $since gave assets their first energy.
WITH firsts AS (
    SELECT asset_id, month, min(load_id) AS first_load_id
    FROM internal.reported_months
    WHERE whole AND energy_kwh IS NOT NULL
    GROUP BY ALL
)

SELECT month, count(*) AS assets
FROM firsts
WHERE first_load_id > $since
GROUP BY month
ORDER BY month
