-- One row per asset with steps and month, with the month's bounds. It has months to spare at each end.
CREATE TABLE derived.asset_months (
    asset_id VARCHAR,
    month DATE,
    start_utc TIMESTAMP,
    end_utc TIMESTAMP,
    zone VARCHAR
)
