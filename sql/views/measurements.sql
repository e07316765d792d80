-- One row per station, channel and time that has a value. Good values have a null flag.
SELECT station_id, channel, quantity, height_m, time_utc, value, flag, interval_s, load_id
FROM internal.samples
JOIN derived.series USING (series_id)
