-- One row per active load that bears on the given stations, assets, power curves or the atlas.
WITH assets AS (
    SELECT load_id, asset_id FROM store.assets
    UNION ALL
    SELECT load_id, asset_id FROM store.production
    UNION ALL
    SELECT load_id, asset_id FROM derived.meter_spans
    UNION ALL
    SELECT DISTINCT load_id, asset_id FROM derived.events
),

used AS (
    SELECT load_id FROM internal.station_loads WHERE station_id IN (SELECT unnest($stations::VARCHAR[]))
    UNION
    SELECT load_id FROM assets WHERE $all_assets OR asset_id IN (SELECT unnest($assets::VARCHAR[]))
    UNION
    SELECT load_id FROM atlas_grids WHERE $atlas
    UNION
    SELECT load_id FROM power_curves
    WHERE curve_id IN (SELECT unnest($curves::VARCHAR[]))
        OR len($stations::VARCHAR[]) > 0 AND curve_id IN (SELECT curve_id FROM internal.index_settings)
)

SELECT
    load_id, file, sha256, format, loaded_utc, first_utc, last_utc, options, clock, notes, synthetic,
    reason AS misread_because
FROM loads
LEFT JOIN internal.misread_loads USING (load_id)
SEMI JOIN used USING (load_id)
WHERE status = 'active'
ORDER BY load_id
