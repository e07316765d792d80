-- One row per Vindstat square. Plain DuckDB cannot project, so loading fills it.
CREATE TABLE derived.square_centres (
    square_no SMALLINT,
    square_id VARCHAR,
    latitude DOUBLE,
    longitude DOUBLE
)
