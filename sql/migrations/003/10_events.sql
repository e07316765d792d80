-- One row per load and entry of a status log. `entry` says how it ends: a `period` has its own end,
-- or none while it is open; a `state` lasts until the next; an `on` lasts until the `off` of its code.
CREATE TABLE store.events (
    load_id INTEGER NOT NULL,
    asset_id VARCHAR NOT NULL,
    entry VARCHAR NOT NULL,
    start_utc TIMESTAMP NOT NULL,
    end_utc TIMESTAMP,
    code VARCHAR,
    message VARCHAR,
    vendor_category VARCHAR,
    category VARCHAR,
    severity VARCHAR
)
