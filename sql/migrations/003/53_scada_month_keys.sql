-- One row per turbine, month and state of its inputs, with the version that holds in that state.
-- The key is a hash of monthly sums and loads. The version is null for a month outside the records.
CREATE TABLE store.scada_month_keys (
    write_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    month DATE NOT NULL,
    input_key VARCHAR NOT NULL,
    version_id INTEGER
)
