-- One row per rule of the project file that gives events a category.
-- asset_id: The asset that it holds for; null for all
-- pattern: The code, message or vendor's category, as a pattern for ILIKE
-- category: The category of IEC 61400-26 that it gives
SELECT unnest(event_rules, recursive := true)
FROM (SELECT event_rules FROM store.asset_settings ORDER BY write_id DESC LIMIT 1)
