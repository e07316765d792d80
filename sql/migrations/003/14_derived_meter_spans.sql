-- One row per active load, asset and step, with the time that its records span. Records with no energy
-- have their own row. `offset_s` is null unless all the records lie on one grid.
CREATE TABLE derived.meter_spans (
    load_id INTEGER,
    asset_id VARCHAR,
    interval_s INTEGER,
    is_blank BOOLEAN,
    from_utc TIMESTAMP,
    until_utc TIMESTAMP,
    offset_s INTEGER
)
