-- One row per channel of a station, with its count of each flag. Anemometers come first, from the top.
WITH counts AS (
    SELECT channel, flag, count(*) AS records
    FROM derived.flags
    JOIN derived.series USING (series_id)
    ANTI JOIN derived.superseded USING (series_id, time_utc)
    WHERE station_id = $station_id
    GROUP BY ALL
    UNION ALL
    SELECT channel, NULL, records FROM derived.channels WHERE station_id = $station_id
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
