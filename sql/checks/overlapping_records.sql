-- Meter records whose time is covered by others with another stamp or step, and so counts only once.
SELECT
    overlap.asset_id AS subject,
    month,
    format('{:,} records of {} overlap records of {}, which rank higher', count(*), own.file, other.file) AS detail
FROM internal.meter_overlaps AS overlap
ASOF JOIN derived.asset_months AS months ON months.asset_id = overlap.asset_id AND time_utc >= start_utc
JOIN store.loads AS own ON own.load_id = overlap.load_id
JOIN store.loads AS other ON other.load_id = by_load_id
GROUP BY overlap.asset_id, month, own.file, other.file
