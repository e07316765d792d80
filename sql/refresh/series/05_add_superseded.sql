-- Only series whose spans overlap are read, so a new month costs no more than its own rows.
-- At steps of an hour or less, a sample also gives way to one with another stamp or step that covers
-- its time. A tenth of a step may overlap, since a logger's clock wanders.
INSERT INTO derived.superseded
WITH reached AS (
    SELECT * FROM store.series SEMI JOIN (FROM touched_series WHERE is_reached) USING (series_id)
),

hulls AS (
    SELECT station_id, channel, min(first_utc) AS from_utc, max(last_utc) AS to_utc FROM reached GROUP BY ALL
),

overlapping AS (
    SELECT series_id, precedence, min(series_id) OVER (PARTITION BY station_id, channel) AS channel_no
    FROM internal.overlapping_series
    JOIN hulls USING (station_id, channel)
    WHERE last_utc >= from_utc AND first_utc <= to_utc
),

samples AS (
    SELECT series_id, time_utc, precedence, channel_no, epoch(time_utc)::BIGINT AS start_s
    FROM store.samples
    JOIN overlapping USING (series_id)
),

spans AS (
    SELECT
        series_id,
        channel_no,
        precedence,
        interval_s,
        first_utc,
        last_utc,
        -- Null unless all the samples lie on one grid.
        if(min(start_s % interval_s) = max(start_s % interval_s), min(start_s % interval_s), NULL) AS offset_s
    FROM samples
    JOIN store.series USING (series_id)
    WHERE interval_s <= 3600
    GROUP BY series_id, channel_no, precedence, interval_s, first_utc, last_utc
),

contested AS (
    SELECT
        own.series_id,
        time_utc,
        other.series_id AS by_series_id,
        least(own.interval_s, other.interval_s) // 10 AS slack_s,
        start_s - other.interval_s + slack_s AS after_s,
        start_s + own.interval_s - slack_s AS before_s
    FROM spans AS own
    JOIN spans AS other USING (channel_no)
    JOIN samples ON samples.series_id = own.series_id
    WHERE other.precedence > own.precedence AND own.series_id IN (SELECT series_id FROM reached)
        AND other.first_utc <= own.last_utc AND own.first_utc <= other.last_utc
        AND (own.interval_s <> other.interval_s OR coalesce(own.offset_s <> other.offset_s, true))
)

SELECT series_id, time_utc
FROM samples
QUALIFY precedence < max(precedence) OVER (PARTITION BY channel_no, time_utc)
    AND series_id IN (SELECT series_id FROM reached)

UNION

SELECT contested.series_id, contested.time_utc
FROM contested
ASOF JOIN samples ON by_series_id = samples.series_id AND before_s > start_s
WHERE start_s > after_s
