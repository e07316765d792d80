-- One row per measurement that one file gives differently from the file ranked just below it.
-- old_value: The value that was superseded
-- new_value: The value that superseded it
-- old_load_id: The load of the old value
-- new_load_id: The load of the new value
WITH ranked AS (
    SELECT
        station_id,
        channel,
        time_utc,
        lag(value) OVER by_rank AS old_value,
        value AS new_value,
        lag(load_id) OVER by_rank AS old_load_id,
        load_id AS new_load_id
    FROM store.samples
    JOIN internal.overlapping_series USING (series_id)
    WINDOW by_rank AS (PARTITION BY station_id, channel, time_utc ORDER BY precedence, value)
)

SELECT * FROM ranked
WHERE old_load_id <> new_load_id AND abs(new_value - old_value) > 1e-9 * abs(old_value)
