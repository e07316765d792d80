-- Months that a meter's steps do not cover once, and that therefore have no energy.
SELECT asset_id AS subject, month, format('the meter covers {:.1f}% of the month', coverage_pct) AS detail
FROM derived.production
WHERE partial_energy_kwh IS NOT NULL
