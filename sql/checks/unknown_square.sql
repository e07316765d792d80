-- Assets with a square code outside Vindstat's grid, which gives them no position.
SELECT asset_id AS subject, NULL AS month, square_id || ' is not a Vindstat square' AS detail
FROM internal.asset_facts
WHERE square_id IS NOT NULL AND latitude IS NULL
