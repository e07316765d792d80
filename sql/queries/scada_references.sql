-- One row per station without a meter whose wind could stand in for a turbine's at $latitude and
-- $longitude, which may be null. The nearest come first, and those of unknown position last.
SELECT
    station_id,
    greatest(channels.interval_s, 3600) AS interval_s,
    channels.first_utc,
    channels.last_utc,
    distance_km($latitude::DOUBLE, $longitude::DOUBLE, latitude, longitude) AS km
FROM derived.channels
JOIN stations USING (station_id)
WHERE quantity = 'speed' AND place = 1 AND channels.interval_s <= 21600
    AND station_id NOT IN (SELECT asset_id FROM derived.meter_months)
    AND coalesce(km, 0) <= 100
ORDER BY km NULLS LAST, station_id
