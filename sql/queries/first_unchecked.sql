-- The first time of the loads that a station has gained or lost since its last check. There is none
-- unless it is a turbine with one logging step, the settings are the same, and all those loads are records.
WITH last_check AS (
    SELECT * FROM store.qc_runs WHERE station_id = $station_id ORDER BY qc_run_id DESC LIMIT 1
),

changed AS (
    SELECT load_id
    FROM (SELECT unnest(load_ids || $load_ids::INTEGER[]) AS load_id FROM last_check WHERE settings = $settings)
    GROUP BY load_id
    HAVING count(*) = 1
),

series AS (
    SELECT * FROM store.series WHERE station_id = $station_id
)

SELECT min(first_utc)
FROM changed
LEFT JOIN series USING (load_id)
HAVING count(*) = count(series_id)
    AND (SELECT count(DISTINCT interval_s) = 1 FROM series)
    AND (SELECT bool_and(kind = 'turbine') FROM store.stations WHERE station_id = $station_id)
