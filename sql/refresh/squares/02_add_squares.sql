-- A square takes the finest atlas that has two heights there. Of two values for a cell, the later load's holds.
INSERT INTO derived.square_atlas BY NAME
WITH grids AS (
    SELECT *, count(*) OVER (PARTITION BY atlas_id, height_m) > 1 AS is_shared
    FROM store.atlas_grids
    SEMI JOIN internal.active_loads USING (load_id)
),

current_cells AS (
    SELECT grid_id, square_no, speed_ms, ground_m
    FROM store.atlas_cells
    WHERE square_no IS NOT NULL AND grid_id IN (SELECT grid_id FROM grids WHERE NOT is_shared)
    UNION ALL
    SELECT max(grid_id), square_no, arg_max(speed_ms, grid_id), arg_max(ground_m, grid_id)
    FROM store.atlas_cells
    JOIN grids USING (grid_id)
    WHERE square_no IS NOT NULL AND is_shared
    GROUP BY atlas_id, height_m, square_no, round(x, 6), round(y, 6)
),

parts AS (
    SELECT
        grid_id,
        square_no,
        count(*) AS part_cells,
        fsum(speed_ms) AS speed_sum,
        min(speed_ms) AS speed_min,
        max(speed_ms) AS speed_max,
        fsum(ground_m) AS ground_sum,
        count(ground_m) AS ground_cells,
        min(ground_m) AS ground_min,
        max(ground_m) AS ground_max
    FROM current_cells
    GROUP BY ALL
),

heights AS (
    SELECT
        atlas_id,
        square_no,
        height_m,
        min(cell_size_m) AS size_m,
        sum(part_cells) AS height_cells,
        fsum(speed_sum) / sum(part_cells) AS speed_ms,
        max(speed_max) - min(speed_min) AS span_ms,
        fsum(ground_sum) / sum(ground_cells) AS ground_m,
        min(ground_min) AS lowest_m,
        max(ground_max) AS highest_m
    FROM parts
    JOIN grids USING (grid_id)
    GROUP BY ALL
)

SELECT
    square_no,
    atlas_id,
    max(height_cells) AS cells,
    list(height_m ORDER BY height_m) AS heights_m,
    list(round(speed_ms, 9) ORDER BY height_m) AS speeds_ms,
    max(span_ms) AS speed_span_ms,
    min(lowest_m) AS ground_min_m,
    round(avg(ground_m), 6) AS ground_mean_m,
    max(highest_m) AS ground_max_m
FROM heights
GROUP BY square_no, atlas_id
QUALIFY row_number() OVER (PARTITION BY square_no ORDER BY count(*) = 1, min(size_m), atlas_id) = 1
