DELETE FROM derived.production WHERE (asset_id, month) IN (SELECT (asset_id, month) FROM touched_months)
