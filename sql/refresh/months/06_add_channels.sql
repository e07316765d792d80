INSERT INTO derived.channels BY NAME
WITH facts AS (
    SELECT
        station_id,
        channel,
        arg_max(quantity, (last_utc, series_id)) AS quantity,
        arg_max(height_m, (last_utc, series_id)) AS height_m,
        arg_max(boom_deg, (last_utc, series_id)) AS boom_deg,
        arg_max(sensor, (last_utc, series_id)) AS sensor,
        arg_max(interval_s, (last_utc, series_id)) AS interval_s,
        min(first_utc) AS first_utc,
        max(last_utc) AS last_utc
    FROM derived.series
    SEMI JOIN touched USING (station_id)
    GROUP BY ALL
),

counts AS (
    SELECT station_id, channel, sum(records) AS records, sum(flagged) AS flagged
    FROM derived.channel_months
    SEMI JOIN touched USING (station_id)
    GROUP BY ALL
)

SELECT
    *,
    row_number() OVER (
        PARTITION BY station_id, quantity
        ORDER BY records = 0, height_m DESC NULLS LAST, records DESC, channel
    ) AS place
FROM facts
JOIN counts USING (station_id, channel)
