-- One row per recent month of a grid meter with steps: its energy and its turbines', over the
-- hours that it and every turbine with steps in that month have recorded in full.
WITH months AS (
    FROM internal.asset_months WHERE asset_id = $meter ORDER BY month DESC LIMIT $months
),

steps AS (
    SELECT
        asset_id,
        time_utc,
        time_utc + to_seconds(interval_s) AS until_utc,
        interval_s,
        arg_max(energy_kwh, precedence) AS energy_kwh
    FROM store.meter
    JOIN internal.active_loads USING (load_id)
    WHERE asset_id IN (SELECT unnest($assets::TEXT[]))
        AND energy_kwh IS NOT NULL
        AND time_utc >= (SELECT min(start_utc) FROM months)
    GROUP BY ALL
),

-- An hour of the meter, or one of its steps if they are longer.
periods AS (
    SELECT min(time_utc) AS from_utc, max(until_utc) AS to_utc, sum(interval_s) AS seconds, sum(energy_kwh) AS meter_kwh
    FROM steps
    WHERE asset_id = $meter
    GROUP BY date_trunc('hour', time_utc)
    HAVING seconds = epoch(to_utc - from_utc)
),

by_turbine AS (
    SELECT
        asset_id,
        from_utc,
        seconds,
        meter_kwh,
        sum(energy_kwh) AS turbine_kwh,
        sum(interval_s) = seconds AS is_whole,
        count(*) > 1 AND min(energy_kwh) = max(energy_kwh) AS is_constant,
        max(abs(energy_kwh) * 3600 / interval_s) AS peak_kw
    FROM steps
    ASOF JOIN periods ON time_utc >= from_utc
    WHERE asset_id <> $meter AND until_utc <= to_utc
    GROUP BY asset_id, from_utc, seconds, meter_kwh
),

-- A constant power between idling and the rating is a held value, and one far above it a fill value.
usable AS (
    SELECT
        by_turbine.*,
        month,
        epoch(end_utc - start_utc) AS month_s,
        count(DISTINCT by_turbine.asset_id) OVER (PARTITION BY month) AS turbines,
        is_whole
        AND NOT (is_constant AND turbine_kwh > 0 AND coalesce(peak_kw < 0.95 * rated_kw, true))
        AND coalesce(peak_kw < 1.5 * rated_kw, true) AS is_usable
    FROM by_turbine
    JOIN internal.asset_facts USING (asset_id)
    ASOF JOIN months ON from_utc >= start_utc
),

common AS (
    SELECT month, turbines, seconds / month_s AS share, sum(turbine_kwh) AS turbines_kwh, meter_kwh
    FROM usable
    WHERE is_usable
    GROUP BY month, turbines, from_utc, seconds, month_s, meter_kwh
    HAVING count(*) = turbines
)

-- Rounded, since parallel sums differ in their last digits.
SELECT month, turbines, round(sum(share), 6), round(sum(turbines_kwh), 3), round(sum(meter_kwh), 3)
FROM common
GROUP BY month, turbines
