-- One row per good speed or direction. `is_hour` says that it is already the mean of a clock hour.
SELECT
    time_utc,
    value,
    channel = $speed AS is_speed,
    interval_s = 3600 AND epoch_us(time_utc) % 3_600_000_000 = 0 AS is_hour
FROM internal.samples
JOIN derived.series USING (series_id)
WHERE station_id = $station_id AND channel IN ($speed, $direction)
    AND flag IS NULL AND time_utc >= $from_utc AND time_utc < $until_utc
