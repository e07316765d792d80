-- Made-up files in a warehouse that also has real ones: a fleet regression would mix them.
SELECT file AS subject, NULL AS month, 'synthetic data beside real data' AS detail
FROM loads
WHERE synthetic AND status = 'active' AND EXISTS (FROM loads WHERE NOT synthetic AND status = 'active')
