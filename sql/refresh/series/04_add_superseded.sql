-- Only series whose spans overlap are read, so a new month costs no more than its own rows.
INSERT INTO derived.superseded
WITH overlapping AS (
    SELECT series_id, precedence, min(series_id) OVER (PARTITION BY station_id, channel) AS channel_no
    FROM internal.overlapping_series
    SEMI JOIN touched USING (station_id)
)

SELECT DISTINCT series_id, time_utc
FROM store.samples
JOIN overlapping USING (series_id)
QUALIFY precedence < max(precedence) OVER (PARTITION BY channel_no, time_utc)
