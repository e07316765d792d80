-- One row per event of a status log. An event that several files have appears once.
-- start_utc: When it began, UTC
-- end_utc: When it ended, UTC; null while it is open
-- code: The log's number or code for it
-- message: The log's text for it, or else its code
-- category: Its category in IEC 61400-26, such as forced outage; null if unknown
-- severity: What the log says of it: stop, warning or information; null if it does not say
-- vendor_category: Its category as the log gives it
-- load_id: The load that brought it
SELECT asset_id, start_utc, end_utc, code, coalesce(message, code) AS message, category, severity, vendor_category, load_id
FROM derived.events
