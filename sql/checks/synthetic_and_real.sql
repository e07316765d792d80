-- Made-up production in a warehouse that also has real production: a fleet regression would mix them.
WITH production_loads AS (
    SELECT file, synthetic FROM loads
    WHERE load_id IN (SELECT load_id FROM derived.production)
)

SELECT file AS subject, NULL AS month, 'synthetic production beside real production' AS detail
FROM production_loads
WHERE synthetic AND EXISTS (FROM production_loads WHERE NOT synthetic)
