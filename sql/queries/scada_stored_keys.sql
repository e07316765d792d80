-- One row per turbine, month and key of its inputs, with the last version that was stored for it.
SELECT keys.asset_id, keys.month, input_key, version_id, coalesce(is_closed, false)
FROM store.scada_month_keys AS keys
LEFT JOIN store.scada_months USING (version_id)
QUALIFY row_number() OVER (
    PARTITION BY keys.asset_id, keys.month, input_key ORDER BY keys.write_id DESC, version_id DESC
) = 1
