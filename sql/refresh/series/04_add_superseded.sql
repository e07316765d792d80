-- Only series whose spans overlap are read, so a new month costs no more than its own rows.
INSERT INTO derived.superseded
WITH overlapping AS (
    SELECT series_id, precedence, min(series_id) OVER (PARTITION BY station_id, channel) AS channel_no
    FROM derived.series
    JOIN internal.active_loads USING (load_id)
    WHERE station_id IN (SELECT station_id FROM touched)
    WINDOW by_start AS (PARTITION BY station_id, channel ORDER BY first_utc, series_id)
    QUALIFY first_utc <= max(last_utc) OVER (by_start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
        OR last_utc >= lead(first_utc) OVER by_start
)

SELECT DISTINCT series_id, time_utc
FROM store.samples
JOIN overlapping USING (series_id)
QUALIFY precedence < max(precedence) OVER (PARTITION BY channel_no, time_utc)
