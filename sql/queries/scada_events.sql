-- One row per event of $asset_id that has a length and reaches between $from_utc and $until_utc, in order.
SELECT
    start_utc,
    end_utc,
    coalesce(message, 'event with no message') AS message,
    coalesce(category, '') AS category,
    coalesce(severity, '') AS severity
FROM events
WHERE asset_id = $asset_id AND start_utc < $until_utc
    AND coalesce(end_utc > greatest(start_utc, $from_utc), true)
ORDER BY start_utc, end_utc DESC NULLS LAST, message
