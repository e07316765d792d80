-- One row per whole calendar year of the production index that stands for a point.
-- That is the first of $preferred, else the nearest node or index within 300 km, else the only one.
WITH years AS (
    SELECT station_id, year(month) AS year, ltm_index_pct
    FROM production_index
    WHERE month(month) = 12 AND ltm_index_pct IS NOT NULL
),

candidates AS (
    SELECT
        station_id,
        list_position($preferred::VARCHAR[], station_id) AS preference,
        kind IN ('reanalysis', 'index') AS is_index,
        distance_km(latitude, longitude, $latitude, $longitude) AS distance_km
    FROM stations
    SEMI JOIN years USING (station_id)
    WHERE preference IS NOT NULL OR kind NOT IN ('mast', 'lidar', 'turbine')
    QUALIFY preference IS NOT NULL OR coalesce(distance_km <= 300, count(*) OVER () = 1)
    ORDER BY preference, is_index DESC, distance_km, station_id
    LIMIT 1
)

SELECT station_id, year, ltm_index_pct
FROM years
SEMI JOIN candidates USING (station_id)
ORDER BY year
