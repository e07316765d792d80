-- Months with more energy than full power gives: often a wrong unit, or a park's meter.
SELECT
    asset_id AS subject,
    month,
    format('capacity factor {:.0f}%', 100 * energy_kwh / (rated_kw * hours_in_month(month))) AS detail
FROM derived.production
JOIN internal.asset_facts USING (asset_id)
WHERE energy_kwh > rated_kw * hours_in_month(month)
