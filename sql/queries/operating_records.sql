-- One row per asset and reported month, in order. `asset_no` counts the assets. $assets empty: all.
-- A month of SCADA is listed even with no energy, since its account may still make it usable.
WITH months AS (
    SELECT
        *,
        -- Gross energy is scaled up for the few steps that a whole month may lack, so net is too.
        least(coalesce(nullif(coverage_pct, 0) / 100, 1), 1) AS covered,
        -- A month at a standstill has a gross energy if its loss was metered.
        CASE WHEN energy_kwh = 0 AND unavailable_kwh > 0 THEN unavailable_kwh + coalesce(curtailed_kwh, 0) END AS idle_kwh
    FROM monthly_production
    FULL JOIN derived.scada_months USING (asset_id, month)
    WHERE (energy_kwh IS NOT NULL OR version_id IS NOT NULL)
        AND (len($assets::TEXT[]) = 0 OR asset_id IN (SELECT unnest($assets::TEXT[])))
)

SELECT
    dense_rank() OVER (ORDER BY asset_id) AS asset_no,
    date_diff('month', DATE '1970-01-01', month) AS month_no,
    coalesce(energy_kwh / covered, 'NaN') AS net_kwh,
    coalesce(gross_kwh, idle_kwh / covered, 'NaN') AS gross_kwh,
    greatest(coalesce(curtailed_kwh, 0), 0) / covered AS curtailed_kwh,
    coalesce(gross_kwh * icing_loss_pct / 100, 0)::DOUBLE AS icing_kwh,
    coalesce(unavailable_kwh, downtime_h, -1) >= 0 AS downtime_reported,
    unavailable_kwh IS NOT NULL AS has_lost_energy,
    covered
FROM months
ORDER BY asset_no, month_no
