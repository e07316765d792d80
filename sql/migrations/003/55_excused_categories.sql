-- One row per change in the categories that sites excuse from availability. The last one holds.
CREATE TABLE store.excused_categories (
    write_id INTEGER NOT NULL,
    assets STRUCT(asset_id VARCHAR, categories VARCHAR[])[] NOT NULL
)
