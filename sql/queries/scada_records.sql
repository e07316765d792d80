-- One row per period with a known output of $asset_id, at its usual step, with the wind and air then.
WITH metered AS (
    SELECT
        time_utc,
        interval_s,
        arg_max(energy_kwh, precedence) AS energy_kwh,
        arg_max(unavailable_kwh, precedence) AS unavailable_kwh,
        arg_max(curtailed_kwh, precedence) AS curtailed_kwh,
        arg_max(downtime_h, precedence) AS downtime_h,
        arg_max(setpoint_kw, precedence) AS setpoint_kw,
        arg_max(status, precedence) AS status
    FROM store.meter
    JOIN internal.active_loads USING (load_id)
    WHERE asset_id = $asset_id AND interval_s = $interval_s
    GROUP BY ALL
),

air AS (
    SELECT
        time_utc,
        max(value) FILTER (quantity = 'speed') AS speed,
        max(value) FILTER (quantity = 'density') AS density,
        max(value) FILTER (quantity = 'temperature') AS temperature,
        max(value) FILTER (quantity = 'pressure') AS pressure
    FROM internal.samples
    JOIN (
        SELECT series_id, quantity FROM derived.series
        SEMI JOIN (FROM derived.channels WHERE place = 1) USING (station_id, channel)
        WHERE station_id = $asset_id AND quantity IN ('speed', 'density', 'temperature', 'pressure')
    ) USING (series_id)
    WHERE flag IS NULL
    GROUP BY time_utc
)

SELECT time_utc, coalesce(COLUMNS(* EXCLUDE (time_utc, interval_s, status)), 'NaN'), status
FROM metered
LEFT JOIN air USING (time_utc)
WHERE energy_kwh IS NOT NULL
ORDER BY time_utc
