-- One row per asset and month that ends twelve usable months in a row.
-- month: The twelfth month's first day
-- energy_kwh: Net energy of the twelve months, kWh
-- gross_kwh: Gross energy of the twelve months, kWh
-- unreported_months: How many of the twelve report neither downtime nor unavailability
WITH sums AS (
    SELECT
        asset_id,
        month,
        lag(month, 11) OVER (PARTITION BY asset_id ORDER BY month) AS first_month,
        sum(energy_kwh) OVER twelve AS energy_kwh,
        sum(gross_kwh) OVER twelve AS gross_kwh,
        sum(gross_kwh_m2) OVER twelve AS gross_kwh_m2,
        12 - count(coalesce(downtime_h, unavailable_kwh)) OVER twelve AS unreported_months
    FROM monthly_production AS months
    WHERE months.gross_kwh IS NOT NULL
    WINDOW twelve AS (PARTITION BY asset_id ORDER BY month ROWS 11 PRECEDING)
)

SELECT * EXCLUDE (first_month)
FROM sums
WHERE date_diff('month', first_month, month) = 11
