-- One row per active series whose span overlaps another's of the same channel.
SELECT series_id, station_id, channel, load_id, precedence, first_utc, last_utc
FROM store.series
JOIN internal.active_loads USING (load_id)
WINDOW by_start AS (PARTITION BY station_id, channel ORDER BY first_utc, series_id)
QUALIFY first_utc <= max(last_utc) OVER (by_start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    OR last_utc >= lead(first_utc) OVER by_start
