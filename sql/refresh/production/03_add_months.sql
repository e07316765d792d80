-- Each field takes its value from the highest-ranked load that has one, so a blank erases nothing.
-- Energy from a month with gaps gives way to any full reading.
INSERT INTO derived.production BY NAME
WITH ranked AS (
    SELECT *, if(whole AND energy_kwh IS NOT NULL, precedence + is_full::INT * 1e9, NULL) AS energy_rank
    FROM internal.reported_months
    SEMI JOIN touched_months USING (asset_id, month)
),

months AS (
    SELECT
        asset_id,
        month,
        arg_max(energy_kwh, energy_rank) AS energy_kwh,
        arg_max(energy_load_id, energy_rank) AS load_id,
        arg_max_null(coverage_pct, energy_rank) AS coverage_pct,
        arg_max(downtime_h, precedence) FILTER (whole) AS downtime_h,
        arg_max(load_id, precedence) FILTER (whole AND downtime_h IS NOT NULL) AS downtime_load_id,
        arg_max(unavailable_kwh, precedence) FILTER (whole) AS unavailable_kwh,
        arg_max(curtailed_kwh, precedence) FILTER (whole) AS curtailed_kwh,
        arg_max(energy_kwh, coverage_pct) AS part_kwh,
        arg_max(load_id, coverage_pct) AS part_load_id,
        max(coverage_pct) AS part_pct
    FROM ranked
    GROUP BY ALL
)

SELECT
    * EXCLUDE (part_kwh, part_load_id, part_pct) REPLACE (
        coalesce(load_id, part_load_id) AS load_id,
        if(energy_kwh IS NULL, part_pct, coverage_pct) AS coverage_pct
    ),
    if(energy_kwh IS NULL, part_kwh, NULL) AS partial_energy_kwh
FROM months
WHERE coalesce(energy_kwh, downtime_h, unavailable_kwh, curtailed_kwh, part_kwh) IS NOT NULL
ORDER BY asset_id, month
