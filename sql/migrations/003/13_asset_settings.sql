-- One row per change in the settings that shape an asset's stored figures. The last one holds.
-- An asset's months are those of its `zone`, else those of its `grid_meter`. A rule's `pattern` is one
-- for ILIKE, and a rule with no asset holds for all.
CREATE TABLE store.asset_settings (
    write_id INTEGER NOT NULL,
    calendars STRUCT(asset_id VARCHAR, zone VARCHAR, grid_meter VARCHAR)[] NOT NULL,
    event_rules STRUCT(asset_id VARCHAR, pattern VARCHAR, category VARCHAR)[] NOT NULL
)
