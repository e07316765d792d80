-- One row per asset that has its own wind beside its output, at steps of an hour or less.
SELECT
    asset_id,
    interval_s,
    rated_kw,
    rotor_diameter_m,
    commissioned,
    decommissioned,
    latitude,
    longitude,
    has_coordinates,
    coalesce(ground_m, 0) + coalesce(hub_height_m, 0) AS altitude_m,
    regexp_matches(channel, '(?i)dens|rho|norm') AS is_density_corrected
FROM derived.channels
JOIN internal.asset_facts ON asset_id = station_id
WHERE quantity = 'speed' AND place = 1
    AND station_id IN (SELECT station_id FROM derived.series WHERE quantity = 'speed' AND interval_s <= 3600)
    AND station_id IN (SELECT station_id FROM stations WHERE kind IN ('turbine', 'series'))
    AND asset_id IN (SELECT asset_id FROM derived.meter_months)
ORDER BY asset_id
