-- A step belongs to the month of its middle. A day that starts at midnight UTC is a plain date, and
-- stays in that date's month in any zone.
-- Files with different steps are summed apart and then compete, or they would count twice. Steps of
-- an hour or less are also summed together, for a month in which the logging step changes.
INSERT INTO derived.meter_months BY NAME
WITH bounds AS (
    SELECT * FROM derived.asset_months SEMI JOIN summed_months USING (asset_id, month)
),

-- The constant limits let DuckDB skip the rest of the table.
records AS (
    SELECT
        *,
        time_utc + to_seconds(interval_s / 2) AS middle_utc,
        date_trunc('month', middle_utc)::DATE AS utc_month
    FROM store.meter
    WHERE time_utc >= getvariable('summed_from_utc') AND time_utc < getvariable('summed_until_utc')
),

dated AS (
    SELECT records.*, CASE
        WHEN interval_s = 86400 AND time_utc = time_utc::DATE THEN utc_month
        WHEN middle_utc < start_utc THEN (utc_month - INTERVAL 1 MONTH)::DATE
        WHEN middle_utc >= end_utc THEN (utc_month + INTERVAL 1 MONTH)::DATE
        ELSE utc_month
    END AS month
    FROM records
    JOIN (FROM derived.asset_months SEMI JOIN summed_months USING (asset_id)) AS around
        ON records.asset_id = around.asset_id AND utc_month = around.month
),

overlapped AS (
    SELECT asset_id, load_id, time_utc, interval_s, bool_or(by_interval_s = interval_s) AS by_same_step
    FROM internal.meter_overlaps
    GROUP BY ALL
),

turbines AS (
    SELECT DISTINCT load_id FROM store.stations WHERE kind = 'turbine'
),

steps AS (
    SELECT
        asset_id,
        time_utc,
        interval_s,
        month,
        max(precedence) AS top_precedence,
        arg_max(by_same_step IS NOT NULL, if(energy_kwh IS NULL, 0, precedence)) AS is_overlapped,
        bool_or(turbines.load_id IS NOT NULL) AS is_scada,
        arg_max(energy_kwh, precedence) AS energy_kwh,
        arg_max(downtime_h, precedence) AS downtime_h,
        arg_max(unavailable_kwh, precedence) AS unavailable_kwh,
        arg_max(curtailed_kwh, precedence) AS curtailed_kwh
    FROM dated
    SEMI JOIN summed_months USING (asset_id, month)
    JOIN internal.active_loads USING (load_id)
    LEFT JOIN overlapped USING (asset_id, load_id, time_utc, interval_s)
    LEFT JOIN turbines USING (load_id)
    WHERE by_same_step IS NOT true
    GROUP BY ALL
),

changing AS (
    SELECT asset_id, month FROM steps
    WHERE interval_s <= 3600
    GROUP BY ALL
    HAVING min(interval_s) < max(interval_s)
),

months AS (
    SELECT
        asset_id,
        month,
        summed_step_s,
        max(top_precedence) AS precedence,
        bool_and(is_scada) AS is_scada,
        sum(interval_s) FILTER (energy_kwh IS NOT NULL) AS metered_s,
        fsum(energy_kwh ORDER BY time_utc) AS energy_kwh,
        fsum(downtime_h ORDER BY time_utc) AS downtime_h,
        fsum(unavailable_kwh ORDER BY time_utc) AS unavailable_kwh,
        fsum(curtailed_kwh ORDER BY time_utc) AS curtailed_kwh
    FROM (
        SELECT *, interval_s AS summed_step_s FROM steps
        UNION ALL
        SELECT *, NULL FROM steps
        SEMI JOIN changing USING (asset_id, month)
        WHERE interval_s <= 3600 AND NOT is_overlapped
    )
    GROUP BY ALL
),

-- The joint sum stands in for its parts if it covers more than each. Among exports of SCADA, about
-- as much is enough, so that the newer records win. Otherwise it is dropped.
chosen AS (
    SELECT * FROM months
    WINDOW same_month AS (PARTITION BY asset_id, month)
    QUALIFY summed_step_s > 3600 OR (summed_step_s IS NULL) = coalesce(
        max(metered_s) FILTER (summed_step_s IS NULL) OVER same_month
        > max(metered_s) FILTER (summed_step_s <= 3600) OVER same_month
        * if(bool_and(is_scada) FILTER (summed_step_s <= 3600) OVER same_month, 0.99, 1),
        false
    )
)

SELECT
    chosen.* EXCLUDE (summed_step_s, precedence, is_scada, metered_s),
    load_id,
    -- Days count as 24 hours each, also when the clocks change.
    100 * metered_s / if(summed_step_s > 3600, 3600 * hours_in_month(month), epoch(end_utc - start_utc)) AS coverage_pct
FROM chosen
JOIN bounds USING (asset_id, month)
JOIN internal.active_loads USING (precedence)
