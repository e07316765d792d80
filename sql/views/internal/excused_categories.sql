-- One row per asset, with the categories that do not lower its availability. Unless its site names
-- others, they are those that service contracts usually excuse.
WITH chosen AS (
    SELECT asset.asset_id, asset.categories
    FROM (SELECT unnest(arg_max(assets, write_id)) AS asset FROM store.excused_categories)
)

SELECT asset_id, ['requested shutdown'] || coalesce(
    list_filter(categories, lambda x: x <> 'requested shutdown'),
    ['technical standby', 'out of environmental specification', 'out of electrical specification', 'force majeure']
) AS excused
FROM (SELECT DISTINCT asset_id FROM derived.production)
LEFT JOIN chosen USING (asset_id)
