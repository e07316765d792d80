-- One row per asset that has a reference: the nearest reanalysis node or index, or the only one.
-- Where there is neither, weather stations and plain series stand in.
-- station_id: The station whose production index the asset uses
-- distance_km: From the asset to the station; null if a position is unknown
WITH indexed AS (
    SELECT station_id, latitude, longitude
    FROM stations
    WHERE kind NOT IN ('mast', 'lidar', 'turbine')
        AND station_id IN (SELECT station_id FROM production_index WHERE ltm_index_pct IS NOT NULL)
    QUALIFY rank() OVER (ORDER BY kind IN ('reanalysis', 'index') DESC) = 1
),

nearest AS (
    SELECT
        asset_id,
        min({
            'km': distance_km(asset.latitude, asset.longitude, indexed.latitude, indexed.longitude),
            'station_id': station_id
        }) AS best,
        count(*) AS candidates
    FROM internal.asset_facts AS asset
    CROSS JOIN indexed
    GROUP BY asset_id
)

SELECT asset_id, best.station_id AS station_id, best.km AS distance_km
FROM nearest
WHERE best.km IS NOT NULL OR candidates = 1
