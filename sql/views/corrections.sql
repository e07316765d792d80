-- One row per monthly value that one file gives differently from the file ranked just below it.
-- asset_id: The asset; null for an index
-- station_id: The index; null for an asset
-- field: The column that changed, such as energy_kwh
-- old_value: The value that was superseded
-- new_value: The value that superseded it
-- old_load_id: The load of the old value
-- new_load_id: The load of the new value
-- old_file: The file of the old value
-- new_file: The file of the new value
WITH wide AS (
    SELECT * FROM internal.reported_months WHERE whole
    UNION ALL BY NAME
    SELECT * FROM store.indices JOIN internal.active_loads USING (load_id)
),

steps AS (
    SELECT
        *,
        lag(new_value) OVER ranked AS old_value,
        lag(load_id) OVER ranked AS old_load_id
    FROM wide UNPIVOT (new_value FOR field IN (
        energy_kwh, downtime_h, unavailable_kwh, curtailed_kwh, ltm_index_pct, monthly_index_pct
    ))
    WINDOW ranked AS (PARTITION BY asset_id, station_id, month, field ORDER BY precedence)
)

SELECT
    asset_id,
    station_id,
    month,
    field,
    old_value,
    new_value,
    old_load_id,
    steps.load_id AS new_load_id,
    earlier.file AS old_file,
    later.file AS new_file
FROM steps
JOIN store.loads AS earlier ON earlier.load_id = old_load_id
JOIN store.loads AS later ON later.load_id = steps.load_id
WHERE abs(new_value - old_value) > 1e-9 * abs(old_value)
