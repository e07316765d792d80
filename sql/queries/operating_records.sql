-- One row per asset, with its reported months as lists in order of time. $asset_id null: all.
WITH months AS (
    SELECT
        asset_id,
        date_diff('month', DATE '1970-01-01', month) AS month_no,
        -- Gross energy is scaled up for the few steps that a whole month may lack, so net is too.
        least(coalesce(coverage_pct / 100, 1), 1) AS covered,
        energy_kwh / covered AS net_kwh,
        coalesce(gross_kwh, 'NaN') AS usable_gross_kwh,
        greatest(coalesce(curtailed_kwh, 0), 0) / covered AS curtailed,
        coalesce(gross_kwh * icing_loss_pct / 100, 0) AS icing_kwh,
        coalesce(unavailable_kwh, downtime_h, -1) >= 0 AS downtime_reported
    FROM monthly_production
    WHERE energy_kwh IS NOT NULL AND ($asset_id::TEXT IS NULL OR asset_id = $asset_id)
),

records AS (
    SELECT
        asset_id,
        list_sort(list(
            [month_no, net_kwh, usable_gross_kwh, curtailed, icing_kwh, downtime_reported::INT]
        )) AS months
    FROM months
    GROUP BY asset_id
)

SELECT asset_id, commissioned, rated_kw, rotor_area_m2, months
FROM records
JOIN assets USING (asset_id)
ORDER BY asset_id
