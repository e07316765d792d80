-- One row per load and height. Grids with one `atlas_id` are heights or tiles of one atlas.
CREATE TABLE store.atlas_grids (
    grid_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    atlas_id VARCHAR NOT NULL,
    crs VARCHAR NOT NULL,
    height_m DOUBLE NOT NULL,
    cell_width DOUBLE NOT NULL,
    cell_height DOUBLE NOT NULL,
    cell_size_m DOUBLE NOT NULL,
    listed_points BOOLEAN NOT NULL,
    east_edge DOUBLE NOT NULL,
    cells BIGINT NOT NULL
)
