-- One row per grid and cell. x and y are its centre in the grid's own coordinates.
CREATE TABLE store.atlas_cells (
    grid_id INTEGER,
    x DOUBLE,
    y DOUBLE,
    speed_ms DOUBLE,
    ground_m DOUBLE,
    square_no SMALLINT
)
