-- One row per station and active load that says something about it.
SELECT DISTINCT station_id, load_id
FROM (
    SELECT station_id, load_id FROM store.stations
    UNION ALL
    SELECT station_id, load_id FROM store.cleaning
    UNION ALL
    SELECT station_id, load_id FROM store.sensors
)
SEMI JOIN internal.active_loads USING (load_id)
