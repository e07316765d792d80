-- Months with negative energy, downtime or lost energy.
SELECT asset_id AS subject, month, unusable_reason AS detail
FROM monthly_production
WHERE unusable_reason LIKE 'negative%'
