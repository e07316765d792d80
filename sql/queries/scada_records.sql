-- One row per period with a known output of $asset_id, with the wind and air then, from $from_utc
-- up to $until_utc.
-- Only the steps at which it also logs a wind are read, and each moment once.
WITH wind_steps AS (
    SELECT DISTINCT interval_s FROM derived.series
    WHERE station_id = $asset_id AND quantity = 'speed' AND interval_s <= 3600
),

overlapped AS (
    SELECT load_id, time_utc, interval_s FROM internal.meter_overlaps
    WHERE asset_id = $asset_id AND by_interval_s IN (FROM wind_steps)
),

metered AS (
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
    SEMI JOIN wind_steps USING (interval_s)
    ANTI JOIN overlapped USING (load_id, time_utc, interval_s)
    WHERE asset_id = $asset_id AND time_utc >= $from_utc AND time_utc < $until_utc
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
    WHERE flag IS NULL AND time_utc >= $from_utc AND time_utc < $until_utc
    GROUP BY time_utc
)

SELECT time_utc, interval_s, coalesce(COLUMNS(* EXCLUDE (time_utc, interval_s, status)), 'NaN'), status
FROM metered
LEFT JOIN air USING (time_utc)
WHERE energy_kwh IS NOT NULL
ORDER BY time_utc
