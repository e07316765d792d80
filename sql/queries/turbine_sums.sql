-- One row per asset: its properties, and the sums for a line through its LTM energy and index.
-- The sums are ordered, or their last digits would depend on how the threads share the rows.
WITH refs AS (
    SELECT asset_id, coalesce($reference::VARCHAR, station_id) AS station_id
    FROM internal.asset_facts
    LEFT JOIN asset_references USING (asset_id)
),

lines AS (
    SELECT
        asset_id,
        count(*) AS ltm_periods,
        min(month) AS first_month,
        max(month) AS last_month,
        avg(ltm_index_pct ORDER BY month) AS mean_index_pct,
        avg(gross_kwh ORDER BY month) AS mean_kwh,
        regr_sxx(gross_kwh, ltm_index_pct ORDER BY month) AS sxx,
        regr_sxy(gross_kwh, ltm_index_pct ORDER BY month) AS sxy,
        regr_syy(gross_kwh, ltm_index_pct ORDER BY month) AS syy
    FROM ltm_production
    JOIN refs USING (asset_id)
    JOIN production_index USING (station_id, month)
    WHERE ltm_index_pct IS NOT NULL
    GROUP BY asset_id
),

months AS (
    SELECT
        asset_id,
        bool_or(least(energy_kwh, downtime_h) < 0) AS has_negative,
        count(gross_kwh) AS usable_months,
        count(coalesce(downtime_h, unavailable_kwh)) FILTER (gross_kwh IS NOT NULL) AS reported_months,
        100 * sum(coalesce(unavailable_kwh, gross_kwh * downtime_h / hours_in_month(month), 0) ORDER BY month)
            FILTER (gross_kwh IS NOT NULL) / sum(gross_kwh ORDER BY month) AS downtime_loss_pct
    FROM monthly_production
    GROUP BY asset_id
)

SELECT
    asset_id,
    name,
    rated_kw,
    rotor_diameter_m,
    rotor_area_m2,
    hub_height_m,
    assets.latitude,
    assets.longitude,
    offshore,
    in_sweden(assets.latitude, assets.longitude) AS in_sweden,
    ground_m,
    atlas_speed_ms,
    atlas_extrapolated,
    atlas_cell_id,
    coalesce(NOT has_coordinates AND NOT suitable, false) AS in_unsuitable_square,
    station_id,
    coalesce(has_negative, false) AS has_negative,
    coalesce(usable_months, 0) AS usable_months,
    coalesce(reported_months, 0) AS reported_months,
    downtime_loss_pct,
    coalesce(ltm_periods, 0) AS ltm_periods,
    lines.* EXCLUDE (asset_id, ltm_periods),
    has_coordinates,
    commissioned,
    decommissioned
FROM assets
JOIN refs USING (asset_id)
LEFT JOIN grid_squares USING (square_id)
LEFT JOIN months USING (asset_id)
LEFT JOIN lines USING (asset_id)
ORDER BY asset_id
