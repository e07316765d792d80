-- One row per station that the given loads gave series. `rivals` are speeds that height alone does not rank.
SELECT
    station_id,
    count(*) FILTER (quantity = 'speed') - count(DISTINCT height_m) FILTER (quantity = 'speed' AND is_measured) AS rivals,
    coalesce(max(last_utc) FILTER (quantity IN ('u', 'v')) > coalesce(max(last_utc) FILTER (quantity = 'speed'), '-infinity'), false)
        AS has_half_a_wind
FROM derived.channels
WHERE station_id IN (SELECT station_id FROM store.series WHERE load_id IN (SELECT unnest($load_ids::INTEGER[])))
GROUP BY station_id
ORDER BY rivals DESC, station_id
