-- A step belongs to the month of its middle, so that days on a local clock stay in their month.
-- Files with different steps are summed apart and then compete, or they would count twice.
INSERT INTO derived.meter_months BY NAME
WITH steps AS (
    SELECT
        asset_id,
        time_utc,
        interval_s,
        max(precedence) AS top_precedence,
        arg_max(energy_kwh, precedence) AS energy_kwh,
        arg_max(downtime_h, precedence) AS downtime_h,
        arg_max(unavailable_kwh, precedence) AS unavailable_kwh,
        arg_max(curtailed_kwh, precedence) AS curtailed_kwh
    FROM store.meter
    JOIN internal.active_loads USING (load_id)
    GROUP BY ALL
),

months AS (
    SELECT
        asset_id,
        date_trunc('month', time_utc + to_seconds(interval_s / 2))::DATE AS month,
        interval_s,
        max(top_precedence) AS precedence,
        nullif(count(energy_kwh), 0) AS metered_steps,
        fsum(energy_kwh ORDER BY time_utc) AS energy_kwh,
        fsum(downtime_h ORDER BY time_utc) AS downtime_h,
        fsum(unavailable_kwh ORDER BY time_utc) AS unavailable_kwh,
        fsum(curtailed_kwh ORDER BY time_utc) AS curtailed_kwh
    FROM steps
    GROUP BY ALL
)

SELECT
    * EXCLUDE (interval_s, precedence, metered_steps),
    100 * metered_steps * interval_s / (3600 * hours_in_month(month)) AS coverage_pct
FROM months
JOIN internal.active_loads USING (precedence)
