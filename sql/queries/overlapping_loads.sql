-- One row per pair of files whose meter records overlap, where one of them is among $load_ids.
SELECT
    own.file,
    other.file AS other,
    count(*) AS records,
    list(DISTINCT asset_id ORDER BY asset_id) AS asset_ids,
    min(time_utc) AS first_utc,
    max(time_utc) AS last_utc
FROM internal.meter_overlaps AS overlap
JOIN store.loads AS own ON own.load_id = overlap.load_id
JOIN store.loads AS other ON other.load_id = by_load_id
WHERE list_has_any($load_ids::INTEGER[], [own.load_id, other.load_id])
GROUP BY own.file, other.file
ORDER BY records DESC, own.file, other.file
