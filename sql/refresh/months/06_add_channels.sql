-- The main channel is a real measurement, and then the highest. Gaps count only against a sensor
-- with under half the records of another at its height, which has been out of order.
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
        max(last_utc) AS last_utc,
        min(series_id) AS file_order,
        NOT bool_or(coalesce(is_derived, false)) AND sum(coalesce(unchanged, 0)) < 0.9 * sum(records) AS is_measured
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
    * EXCLUDE (file_order, most_records),
    row_number() OVER (
        PARTITION BY station_id, quantity
        ORDER BY records = 0, is_measured DESC, height_m DESC NULLS LAST, records < most_records / 2, file_order
    ) AS place
FROM (
    SELECT *, max(records) OVER (PARTITION BY station_id, quantity, height_m, is_measured) AS most_records
    FROM facts
    JOIN counts USING (station_id, channel)
)
