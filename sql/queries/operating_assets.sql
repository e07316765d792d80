-- One row per asset of operating_records.sql, in the same order.
-- `is_explained` is true if it has SCADA or a status log.
SELECT
    asset_id,
    commissioned,
    decommissioned,
    rated_kw,
    pi() * rotor_diameter_m ** 2 / 4 AS rotor_area_m2,
    has_coordinates,
    latitude,
    longitude,
    asset_id IN (SELECT asset_id FROM derived.scada_months UNION SELECT asset_id FROM derived.events) AS is_explained
FROM internal.asset_facts
SEMI JOIN (
    SELECT asset_id FROM derived.production WHERE energy_kwh IS NOT NULL
    UNION ALL SELECT asset_id FROM derived.scada_months
) USING (asset_id)
WHERE len($assets::TEXT[]) = 0 OR asset_id IN (SELECT unnest($assets::TEXT[]))
ORDER BY asset_id
