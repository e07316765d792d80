-- One row per month of the main wind of each station in $stations, with a hash of its monthly sums.
SELECT
    station_id,
    month,
    hash(station_id, channel_months.records, round(mean_value, 6)) AS key
FROM derived.channel_months
SEMI JOIN (FROM derived.channels WHERE quantity = 'speed' AND place = 1) USING (station_id, channel)
WHERE station_id IN (SELECT unnest($stations::TEXT[]))
