-- One row per asset and month that has energy.
-- load_id: The first active load that gave it
SELECT asset_id, month, min(load_id) AS load_id
FROM internal.reported_months
WHERE whole AND energy_kwh IS NOT NULL
GROUP BY asset_id, month
