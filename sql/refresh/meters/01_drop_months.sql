-- The steps of this folder sum the meters' steps again, for the assets and months in `summed_months`.
DELETE FROM derived.meter_months WHERE (asset_id, month) IN (SELECT (asset_id, month) FROM summed_months)
