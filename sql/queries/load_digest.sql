-- One number for all that a load holds, whatever its own id and the order of its rows.
WITH series AS (
    SELECT series_id, hash(
        station_id, channel, quantity, height_m, interval_s,
        coalesce(is_derived, false), coalesce(unchanged >= 0.9 * records, false)
    ) AS identity
    FROM store.series WHERE load_id = $load_id
),

parts AS (
    SELECT hash(identity, time_utc, value) AS part FROM store.samples JOIN series USING (series_id)
    UNION ALL
    SELECT hash(identity, time_utc, flag) FROM store.load_flags JOIN series USING (series_id)
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.stations WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.assets WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.production WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.meter WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.meter_zones WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.events WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.indices WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.power_curves WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.cleaning WHERE load_id = $load_id
    UNION ALL
    SELECT hash(*COLUMNS(* EXCLUDE (load_id))) FROM store.logger_columns WHERE load_id = $load_id
)

SELECT sum(part) FROM parts
