-- One row per asset in service that reported up to $known_month or later, but not the newest month.
WITH last_months AS (
    SELECT asset_id, max(month) AS last_month, max(max(month)) OVER () AS newest_month
    FROM derived.production
    WHERE energy_kwh IS NOT NULL
    GROUP BY asset_id
)

SELECT asset_id, last_month
FROM last_months
JOIN internal.asset_facts USING (asset_id)
WHERE last_month < newest_month
    AND last_month >= coalesce($known_month::DATE, newest_month - INTERVAL 1 MONTH)
    AND coalesce(decommissioned > last_day(newest_month), true)
ORDER BY asset_id
