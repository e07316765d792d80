-- One row per turbine and month within its SCADA records, with the version that holds now.
CREATE TABLE derived.scada_months (
    asset_id VARCHAR,
    month DATE,
    version_id INTEGER
)
