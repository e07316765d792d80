-- One row per station that the given loads bear on, with the whole months that they reach.
WITH spans AS (
    SELECT load_id, station_id, first_utc, last_utc FROM store.series
    UNION ALL
    SELECT load_id, station_id, start_utc, coalesce(stop_utc, TIMESTAMP '9000-01-01') FROM store.cleaning
    UNION ALL
    SELECT load_id, station_id, TIMESTAMP '1000-01-01', TIMESTAMP '9000-01-01' FROM store.sensors
    UNION ALL
    -- A new channel can turn a log's prefix into an exact name, at any time.
    SELECT series.load_id, station_id, TIMESTAMP '1000-01-01', TIMESTAMP '9000-01-01'
    FROM store.series
    SEMI JOIN store.cleaning USING (station_id)
    ANTI JOIN (
        FROM store.series SEMI JOIN internal.active_loads USING (load_id)
        WHERE load_id NOT IN (SELECT unnest($load_ids::INTEGER[]))
    ) AS others USING (station_id, channel)
    UNION ALL
    SELECT curves.load_id, station_id, TIMESTAMP '1000-01-01', TIMESTAMP '9000-01-01'
    FROM (SELECT DISTINCT load_id FROM store.power_curves SEMI JOIN internal.index_settings USING (curve_id)) AS curves
    CROSS JOIN (SELECT DISTINCT station_id FROM derived.channels)
)

SELECT
    station_id,
    date_trunc('month', min(first_utc))::TIMESTAMP AS from_utc,
    date_trunc('month', max(last_utc)) + INTERVAL 1 MONTH AS until_utc
FROM spans
WHERE load_id IN (SELECT unnest($load_ids::INTEGER[]))
GROUP BY station_id
