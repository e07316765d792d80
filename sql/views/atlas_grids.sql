-- One row per atlas file and height that is loaded.
-- cell_size_m: The side of a cell, m, roughly so for a grid in degrees
-- cells: Number of cells with a speed
SELECT atlas_id, height_m, cell_size_m, cells, load_id
FROM store.atlas_grids
SEMI JOIN internal.active_loads USING (load_id)
