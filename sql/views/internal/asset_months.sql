-- One row per asset with steps and month from its first step to its last, with the month's bounds.
-- start_utc: The month's first moment, UTC
-- end_utc: The next month's first moment, UTC
-- zone: The time zone whose calendar month it is
WITH records AS (
    SELECT asset_id, min(month) AS first_month, max(month) AS last_month
    FROM derived.meter_months
    GROUP BY asset_id
)

SELECT asset_id, month, start_utc, end_utc, zone
FROM derived.asset_months
JOIN records USING (asset_id)
WHERE month BETWEEN first_month AND last_month
