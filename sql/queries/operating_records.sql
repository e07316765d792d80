-- One row per asset, with its reported months as lists in order of time. $assets empty: all.
WITH months AS (
    SELECT
        asset_id,
        date_diff('month', DATE '1970-01-01', month) AS month_no,
        -- Gross energy is scaled up for the few steps that a whole month may lack, so net is too.
        least(coalesce(coverage_pct / 100, 1), 1) AS covered,
        energy_kwh / covered AS net_kwh,
        -- A month at a standstill has a gross energy if its loss was metered.
        CASE WHEN energy_kwh = 0 AND unavailable_kwh > 0 THEN unavailable_kwh + coalesce(curtailed_kwh, 0) END AS idle_kwh,
        coalesce(gross_kwh, idle_kwh / covered, 'NaN') AS usable_gross_kwh,
        greatest(coalesce(curtailed_kwh, 0), 0) / covered AS curtailed,
        coalesce(gross_kwh * icing_loss_pct / 100, 0) AS icing_kwh,
        coalesce(unavailable_kwh, downtime_h, -1) >= 0 AS downtime_reported,
        unavailable_kwh IS NOT NULL AS has_lost_energy
    FROM monthly_production
    WHERE energy_kwh IS NOT NULL AND (len($assets::TEXT[]) = 0 OR asset_id IN (SELECT unnest($assets::TEXT[])))
),

records AS (
    SELECT
        asset_id,
        list_sort(list(
            [
                month_no, net_kwh, usable_gross_kwh, curtailed, icing_kwh,
                downtime_reported::INT, has_lost_energy::INT, covered
            ]
        )) AS months
    FROM months
    GROUP BY asset_id
)

SELECT asset_id, commissioned, decommissioned, rated_kw, rotor_area_m2, months
FROM records
JOIN assets USING (asset_id)
ORDER BY asset_id
