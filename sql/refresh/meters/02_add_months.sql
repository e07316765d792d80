-- A step belongs to the month of its middle, so that days on a local clock stay in their month.
-- Files with different steps are summed apart and then compete, or they would count twice. Steps of
-- an hour or less are also summed together, for a month in which the logging step changes.
INSERT INTO derived.meter_months BY NAME
WITH overlapped AS (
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
        date_trunc('month', time_utc + to_seconds(interval_s / 2))::DATE AS month,
        max(precedence) AS top_precedence,
        arg_max(by_same_step IS NOT NULL, if(energy_kwh IS NULL, 0, precedence)) AS is_overlapped,
        bool_or(turbines.load_id IS NOT NULL) AS is_scada,
        arg_max(energy_kwh, precedence) AS energy_kwh,
        arg_max(downtime_h, precedence) AS downtime_h,
        arg_max(unavailable_kwh, precedence) AS unavailable_kwh,
        arg_max(curtailed_kwh, precedence) AS curtailed_kwh
    FROM store.meter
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
    * EXCLUDE (summed_step_s, precedence, is_scada, metered_s),
    100 * metered_s / (3600 * hours_in_month(month)) AS coverage_pct
FROM chosen
JOIN internal.active_loads USING (precedence)
