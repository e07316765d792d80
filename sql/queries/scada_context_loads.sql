-- One row per asset or station, with the loads that have its records between $from_utc and $until_utc.
-- A cleaning log counts as records of its station.
SELECT id, list(DISTINCT load_id)
FROM (
    SELECT asset_id AS id, load_id FROM derived.meter_spans
    UNION SELECT station_id, load_id FROM store.stations
    UNION SELECT station_id, load_id FROM store.cleaning
)
JOIN store.loads USING (load_id)
SEMI JOIN internal.active_loads USING (load_id)
WHERE coalesce(first_utc < $until_utc AND last_utc >= $from_utc, true)
GROUP BY id
