-- One row per change in how the production index is computed. The last one holds.
CREATE TABLE store.index_settings (
    write_id INTEGER NOT NULL,
    curve_id VARCHAR,
    base_from DATE,
    base_to DATE
)
