-- One row per station, height and time at which a load's u or v meets the other part from an active load.
WITH own AS (
    SELECT * FROM store.series WHERE load_id = $load_id AND quantity IN ('u', 'v')
),

pairs AS (
    SELECT own.*, other.series_id AS other_id, other.load_id AS other_load_id, precedence
    FROM own
    JOIN store.series AS other
        ON (other.station_id, other.interval_s) = (own.station_id, own.interval_s)
        AND other.height_m IS NOT DISTINCT FROM own.height_m
        AND other.quantity = if(own.quantity = 'u', 'v', 'u')
        AND other.first_utc <= own.last_utc AND other.last_utc >= own.first_utc
    JOIN internal.active_loads ON active_loads.load_id = other.load_id
)

SELECT
    station_id,
    height_m,
    interval_s,
    one.time_utc,
    arg_max(if(quantity = 'u', one.value, other.value), precedence) AS u,
    arg_max(if(quantity = 'u', other.value, one.value), precedence) AS v,
    arg_max(other_load_id, precedence) AS other_load_id
FROM pairs
JOIN store.samples AS one USING (series_id)
JOIN store.samples AS other ON (other.series_id, other.time_utc) = (other_id, one.time_utc)
GROUP BY ALL
ORDER BY station_id, height_m, one.time_utc
