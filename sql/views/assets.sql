-- One row per turbine or plant, with its properties, atlas wind and icing loss.
-- latitude: Degrees north; its square's centre if it has no coordinates
-- longitude: Degrees east; its square's centre if it has no coordinates
-- has_coordinates: False if it is known only by its square, or has no position
-- rotor_area_m2: Swept area, m²
-- ground_m: Ground level, m; null if unknown, and the icing loss is then that of the lowest ground
-- icing_loss_pct: From the Swedish table, %; 0 outside Sweden, and with no position
-- atlas_speed_ms: The atlas's mean speed at the hub, m/s
-- atlas_extrapolated: True if the hub lies outside the atlas's heights, so the power law was used
-- atlas_basis: square mean, own cell, nearby cell, or cell at the square's centre
-- atlas_cell_id: The square or cell that the speed comes from
WITH profiles AS (
    SELECT
        facts.* REPLACE (coalesce(facts.ground_m, square.ground_mean_m, cell.ground_m) AS ground_m),
        coalesce(square.heights_m, cell.heights_m) AS heights_m,
        coalesce(square.speeds_ms, cell.speeds_ms) AS speeds_ms,
        CASE
            WHEN square.square_no IS NOT NULL THEN 'square mean'
            WHEN cell.asset_id IS NULL THEN NULL
            WHEN NOT has_coordinates THEN 'cell at the square''s centre'
            WHEN cell.own_cell THEN 'own cell'
            ELSE 'nearby cell'
        END AS atlas_basis,
        CASE WHEN square.square_no IS NULL THEN cell.cell_id ELSE facts.square_id END AS atlas_cell_id
    FROM internal.asset_facts AS facts
    LEFT JOIN derived.square_centres AS centres
        ON centres.square_id = CASE WHEN NOT has_coordinates THEN facts.square_id END
    LEFT JOIN derived.square_atlas AS square USING (square_no)
    LEFT JOIN derived.asset_atlas AS cell USING (asset_id)
)

SELECT
    asset_id,
    name,
    make,
    model,
    rated_kw,
    rotor_diameter_m,
    pi() * rotor_diameter_m ** 2 / 4 AS rotor_area_m2,
    hub_height_m,
    latitude,
    longitude,
    has_coordinates,
    square_id,
    ground_m,
    offshore,
    commissioned,
    decommissioned,
    speed_at_height(heights_m, speeds_ms, hub_height_m) AS atlas_speed_ms,
    hub_height_m NOT BETWEEN heights_m[1] AND heights_m[-1] AS atlas_extrapolated,
    atlas_basis,
    atlas_cell_id,
    CASE WHEN (square_id IS NOT NULL AND NOT has_coordinates) OR in_sweden(latitude, longitude)
        THEN icing_loss_pct(ground_m, latitude) ELSE 0
    END AS icing_loss_pct
FROM profiles
