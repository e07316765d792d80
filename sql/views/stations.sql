-- One row per mast, weather station, reanalysis node, index or turbine with SCADA.
-- kind: mast, lidar, weather, reanalysis, index or turbine; series if its file does not say
-- elevation_m: Ground level above the sea, m
WITH spans AS (
    SELECT station_id, min(first_utc) AS first_utc, max(last_utc) AS last_utc
    FROM (
        SELECT station_id, first_utc, last_utc FROM derived.channels
        UNION ALL
        SELECT station_id, month, month FROM store.indices SEMI JOIN internal.active_loads USING (load_id)
    )
    GROUP BY station_id
),

facts AS (
    SELECT
        station_id,
        coalesce(arg_max(nullif(kind, 'series'), precedence), 'series') AS kind,
        arg_max(name, precedence) AS name,
        arg_max(latitude, precedence) FILTER (longitude IS NOT NULL) AS latitude,
        arg_max(longitude, precedence) FILTER (latitude IS NOT NULL) AS longitude,
        arg_max(elevation_m, precedence) AS elevation_m
    FROM store.stations
    JOIN internal.active_loads USING (load_id)
    GROUP BY station_id
)

SELECT * FROM facts LEFT JOIN spans USING (station_id)
