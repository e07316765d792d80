-- One row per turbine and month within its SCADA records, as last worked out.
-- version_id: The stored version of the month
-- is_closed: False while it lacks a power curve or its last records
-- is_summed: True unless another meter has a whole reading of the month
-- outside_ratio: The power that the wind gave before its first step and after its last, over that between
-- span_h: The time from its first step to its last, hours
-- recorded_h: The time with usable records, hours
-- reported_h: The time whose records give their own lost energy, hours
-- derated_kwh: The part of lost_kwh in which the turbine ran
SELECT
    versions.* EXCLUDE (
        write_id, own_hash, neighbours_hash, references_hash, uses_neighbours, uses_references,
        context_first, context_last, context_loads, logged_kwh
    ),
    epoch(end_utc - start_utc) / 3600 AS hours,
    coalesce(abs(production.energy_kwh - logged_kwh) <= 1e-6 * abs(logged_kwh), true) AS is_summed
FROM derived.scada_months
JOIN store.scada_months AS versions USING (asset_id, month, version_id)
JOIN derived.asset_months USING (asset_id, month)
LEFT JOIN derived.production USING (asset_id, month)
