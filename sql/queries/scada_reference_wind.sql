-- One row per hour from $from_utc up to $until_utc with a good speed at $station_id, in order.
-- A mean of shorter steps is stamped with its hour, and a longer step keeps its own time.
SELECT min(if(interval_s < 3600, date_trunc('hour', time_utc), time_utc)) AS time_utc, avg(value) AS speed_ms
FROM internal.samples
JOIN (
    SELECT series_id, channels.interval_s FROM derived.series
    JOIN derived.channels USING (station_id, channel)
    WHERE station_id = $station_id AND channels.quantity = 'speed' AND place = 1
) USING (series_id)
WHERE flag IS NULL AND time_utc >= $from_utc AND time_utc < $until_utc
GROUP BY date_trunc('hour', time_utc)
ORDER BY 1
