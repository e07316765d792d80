-- One row per asset, with the current value of each property.
-- has_coordinates: False if the position is its square's centre, or unknown
WITH facts AS (
    SELECT
        asset_id,
        arg_max(name, precedence) AS name,
        arg_max(make, precedence) AS make,
        arg_max(model, precedence) AS model,
        arg_max(rated_kw, precedence) FILTER (rated_kw > 0) AS rated_kw,
        arg_max(rotor_diameter_m, precedence) FILTER (rotor_diameter_m >= 1) AS rotor_diameter_m,
        arg_max(hub_height_m, precedence) FILTER (hub_height_m >= 1) AS hub_height_m,
        arg_max(latitude, precedence) FILTER (longitude IS NOT NULL) AS latitude,
        arg_max(longitude, precedence) FILTER (latitude IS NOT NULL) AS longitude,
        arg_max(square_id, precedence) AS square_id,
        arg_max(ground_m, precedence) AS ground_m,
        arg_max(offshore, precedence) AS offshore,
        arg_max(commissioned, precedence) AS commissioned,
        arg_max(decommissioned, precedence) AS decommissioned
    FROM store.assets
    JOIN internal.active_loads USING (load_id)
    GROUP BY asset_id
),

known AS (
    SELECT asset_id FROM facts
    UNION
    SELECT asset_id FROM derived.production
)

SELECT
    known.asset_id,
    facts.* EXCLUDE (asset_id, latitude, longitude),
    coalesce(facts.latitude, centres.latitude) AS latitude,
    coalesce(facts.longitude, centres.longitude) AS longitude,
    facts.latitude IS NOT NULL AS has_coordinates
FROM known
LEFT JOIN facts USING (asset_id)
LEFT JOIN derived.square_centres AS centres USING (square_id)
