-- One row per cleaning-log entry and channel that it names: all, the exact one, or those that start so.
-- An exact name takes the sensor's standard deviation and extremes with it.
-- sensor: The sensor as the log names it
-- start_utc: First time flagged
-- stop_utc: First time no longer flagged
WITH named AS (
    SELECT DISTINCT station_id, channel, sensor AS parent FROM derived.series
    WHERE station_id IN (SELECT station_id FROM store.cleaning)
),

entries AS (
    SELECT *, (station_id, lower(sensor)) IN (SELECT (station_id, lower(channel)) FROM named) AS is_exact
    FROM store.cleaning
    SEMI JOIN internal.active_loads USING (load_id)
)

SELECT station_id, channel, sensor, start_utc, coalesce(stop_utc, TIMESTAMP '9999-01-01') AS stop_utc
FROM entries
JOIN named USING (station_id)
WHERE CASE
    WHEN lower(sensor) = 'all' THEN true
    WHEN is_exact THEN lower(sensor) IN (lower(channel), lower(parent))
    ELSE starts_with(lower(channel), lower(sensor))
END
