-- One row per current event, with its end, and its category after the project file's rules.
CREATE TABLE derived.events (
    load_id INTEGER,
    asset_id VARCHAR,
    entry VARCHAR,
    start_utc TIMESTAMP,
    end_utc TIMESTAMP,
    code VARCHAR,
    message VARCHAR,
    vendor_category VARCHAR,
    category VARCHAR,
    severity VARCHAR
)
