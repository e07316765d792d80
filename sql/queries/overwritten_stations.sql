-- One row per reanalysis node where a given load and another file disagree on most speeds by over a tenth.
-- A provisional month is replaced by values much closer than that.
SELECT station_id, min(new.file), min(old.file)
FROM measurement_corrections
JOIN store.loads AS new ON new.load_id = new_load_id
JOIN store.loads AS old ON old.load_id = old_load_id
WHERE list_has_any($load_ids::INTEGER[], [new_load_id, old_load_id])
    AND channel LIKE 'speed%'
GROUP BY station_id
HAVING count(*) >= 24 AND median(abs(new_value - old_value) / greatest(old_value, 1)) > 0.1
ORDER BY station_id
