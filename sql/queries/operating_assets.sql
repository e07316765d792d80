-- One row per asset of operating_records.sql, in the same order.
SELECT
    asset_id,
    commissioned,
    decommissioned,
    rated_kw,
    pi() * rotor_diameter_m ** 2 / 4 AS rotor_area_m2,
    has_coordinates,
    latitude,
    longitude
FROM internal.asset_facts
SEMI JOIN (FROM derived.production WHERE energy_kwh IS NOT NULL) USING (asset_id)
WHERE len($assets::TEXT[]) = 0 OR asset_id IN (SELECT unnest($assets::TEXT[]))
ORDER BY asset_id
