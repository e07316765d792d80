-- A mast description outranks a header. A file that gives no height takes the channel's from another.
INSERT INTO derived.series BY NAME
WITH described AS (
    SELECT
        station_id,
        channel,
        arg_max(height_m, precedence) AS height_m,
        arg_max(boom_deg, precedence) AS boom_deg,
        arg_max(sensor, precedence) AS sensor
    FROM store.sensors
    JOIN internal.active_loads USING (load_id)
    GROUP BY ALL
)

SELECT series.* REPLACE (
    coalesce(described.height_m, series.height_m, arg_max(series.height_m, precedence) OVER same) AS height_m,
    coalesce(described.boom_deg, series.boom_deg) AS boom_deg,
    coalesce(described.sensor, series.sensor) AS sensor
)
FROM store.series
JOIN internal.active_loads USING (load_id)
LEFT JOIN described USING (station_id, channel)
WHERE station_id IN (SELECT station_id FROM touched)
WINDOW same AS (PARTITION BY station_id, channel)
QUALIFY series_id IN (SELECT series_id FROM touched_series)
