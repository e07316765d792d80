-- One row per point in `points` that one atlas has a cell for, with that cell's speed by height.
-- Cells and points meet in buckets as wide as the reach, which makes the search a hash join.
WITH around AS (
    SELECT
        point_id,
        x AS point_x,
        y AS point_y,
        floor(x / $reach_x) + east AS bucket_x,
        floor(y / $reach_y) + north AS bucket_y
    FROM points, range(-1, 2) AS e (east), range(-1, 2) AS n (north)
),

nearest AS (
    SELECT
        point_id,
        height_m,
        x,
        y,
        speed_ms,
        ground_m,
        greatest(abs(x - point_x) / cell_width, abs(y - point_y) / cell_height) <= 0.500001 AS own_cell,
        ((x - point_x) / $reach_x) ** 2 + ((y - point_y) / $reach_y) ** 2 AS reaches_squared
    FROM store.atlas_cells
    JOIN around ON bucket_x = floor(x / $reach_x) AND bucket_y = floor(y / $reach_y)
    JOIN store.atlas_grids USING (grid_id)
    WHERE list_contains($grid_ids, grid_id)
        AND x BETWEEN $west - $reach_x AND $east + $reach_x
        AND y BETWEEN $south - $reach_y AND $north + $reach_y
        AND (own_cell OR listed_points AND reaches_squared <= 1)
    QUALIFY row_number() OVER (
        PARTITION BY point_id, height_m ORDER BY own_cell DESC, round(reaches_squared, 6), grid_id DESC, x, y
    ) = 1
)

SELECT
    point_id,
    arg_min(format('{:.10g} {:.10g}', x, y), height_m) AS cell_id,
    bool_and(own_cell) AS own_cell,
    list(height_m ORDER BY height_m) AS heights_m,
    list(speed_ms ORDER BY height_m) AS speeds_ms,
    arg_min(ground_m, height_m) AS ground_m
FROM nearest
GROUP BY point_id
