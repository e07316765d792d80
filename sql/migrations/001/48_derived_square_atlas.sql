-- One row per square that an atlas covers, with its mean speed by height.
CREATE TABLE derived.square_atlas (
    square_no SMALLINT,
    atlas_id VARCHAR,
    cells BIGINT,
    heights_m DOUBLE[],
    speeds_ms DOUBLE[],
    speed_span_ms DOUBLE,
    ground_min_m DOUBLE,
    ground_mean_m DOUBLE,
    ground_max_m DOUBLE
)
