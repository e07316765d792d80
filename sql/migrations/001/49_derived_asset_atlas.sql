-- One row per asset whose position lies in an atlas cell, with the cell's speed by height.
CREATE TABLE derived.asset_atlas (
    asset_id VARCHAR,
    atlas_id VARCHAR,
    cell_id VARCHAR,
    own_cell BOOLEAN,
    heights_m DOUBLE[],
    speeds_ms DOUBLE[],
    ground_m DOUBLE
)
