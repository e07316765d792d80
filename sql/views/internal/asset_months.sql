-- One row per asset with steps and month from its first step to its last, with the month's bounds.
-- start_utc: The month's first moment, UTC
-- end_utc: The next month's first moment, UTC
-- zone: The time zone whose calendar month it is
WITH months AS (
    SELECT asset_id, unnest(generate_series(min(month), max(month), INTERVAL 1 MONTH)) AS start_utc
    FROM derived.meter_months
    GROUP BY asset_id
)

SELECT asset_id, start_utc::DATE AS month, start_utc, start_utc + INTERVAL 1 MONTH AS end_utc, 'UTC' AS zone
FROM months
