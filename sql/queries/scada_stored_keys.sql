-- One row per turbine, month and key of its inputs, with the last version that was stored for it.
-- A version whose context has a withdrawn load is void, and is given only if there is no other.
WITH withdrawn AS (
    SELECT coalesce(list(load_id), []) AS load_ids FROM store.withdrawals
)

SELECT
    keys.asset_id,
    keys.month,
    input_key,
    version_id,
    coalesce(is_closed, false),
    coalesce(list_has_any(context_loads, load_ids), false) AS is_void,
    context_first,
    context_last
FROM store.scada_month_keys AS keys
LEFT JOIN store.scada_months USING (version_id)
CROSS JOIN withdrawn
QUALIFY row_number() OVER (
    PARTITION BY keys.asset_id, keys.month, input_key ORDER BY is_void, keys.write_id DESC, version_id DESC
) = 1
