-- One row per load, asset and month. An energy that only rounds another load's is replaced by that one.
-- energy_load_id: The load that the energy comes from
-- coverage_pct: Share of the month that a meter's steps cover, %; null for a monthly value
-- whole: False for a month that a meter's steps do not cover once; SCADA may lack a tenth
-- is_full: Whole, with no more than 1% lacking
WITH reported AS (
    SELECT
        *,
        coalesce(coverage_pct BETWEEN 99 AND 101, true) AS is_full,
        is_full OR coverage_pct BETWEEN 90 AND 99 AND EXISTS (
            FROM store.stations AS own
            WHERE kind = 'turbine' AND station_id = asset_id AND own.load_id = active_loads.load_id
        ) AS whole
    FROM (
        SELECT * FROM store.production
        UNION ALL BY NAME
        SELECT *, 0 AS resolution_kwh FROM derived.meter_months
    )
    JOIN internal.active_loads USING (load_id)
),

unrounded AS (
    SELECT
        coarse.load_id,
        asset_id,
        month,
        arg_max(fine.energy_kwh, fine.precedence) AS exact_kwh,
        arg_max(fine.load_id, fine.precedence) AS exact_load_id
    FROM reported AS coarse
    JOIN reported AS fine USING (asset_id, month)
    WHERE fine.is_full
        AND fine.resolution_kwh < coarse.resolution_kwh
        AND abs(fine.energy_kwh - coarse.energy_kwh) <= coarse.resolution_kwh * 0.500001
    GROUP BY ALL
)

SELECT
    asset_id,
    month,
    load_id,
    precedence,
    coalesce(exact_kwh, energy_kwh) AS energy_kwh,
    coalesce(exact_load_id, load_id) AS energy_load_id,
    downtime_h,
    unavailable_kwh,
    curtailed_kwh,
    coverage_pct,
    whole,
    is_full
FROM reported
LEFT JOIN unrounded USING (load_id, asset_id, month)
