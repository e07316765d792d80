-- One row per channel of a station, with its count of each flag. Anemometers come first, from the top.
WITH counts AS (
    SELECT channel, flag, count(*) AS records
    FROM measurements
    WHERE station_id = $station_id
    GROUP BY ALL
)

SELECT
    channel,
    quantity,
    height_m,
    sensor,
    sum(counts.records)::BIGINT AS records,
    map_from_entries(coalesce(list((flag, counts.records) ORDER BY flag) FILTER (flag IS NOT NULL), [])) AS flags
FROM counts
JOIN channels USING (channel)
WHERE station_id = $station_id
GROUP BY channel, quantity, height_m, sensor
ORDER BY quantity <> 'speed', quantity <> 'direction', quantity, height_m DESC, channel
