-- Assets in a status log that have no production, so that their events explain nothing.
SELECT asset_id AS subject, NULL AS month, 'it has events but no production; is --asset right?' AS detail
FROM (SELECT DISTINCT asset_id FROM derived.events)
ANTI JOIN derived.production USING (asset_id)
