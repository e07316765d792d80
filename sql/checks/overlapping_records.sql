-- Meter records whose time is covered by others with another stamp or step, and so counts only once.
SELECT
    asset_id AS subject,
    date_trunc('month', time_utc) AS month,
    format('{:,} records of {} overlap records of {}, which rank higher', count(*), own.file, other.file) AS detail
FROM internal.meter_overlaps AS overlap
JOIN store.loads AS own ON own.load_id = overlap.load_id
JOIN store.loads AS other ON other.load_id = by_load_id
GROUP BY asset_id, date_trunc('month', time_utc), own.file, other.file
