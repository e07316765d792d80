-- One row per other file that also took its id from its name, and whose values load $load_id overlaps.
-- A file of the same name in an earlier command is a new version of it, and is left out.
WITH named AS (
    SELECT *, lower(regexp_replace(parse_filename(file, 'forward_slash'), '(\.[^.]*)?(\.gz)?$', '')) AS stem
    FROM store.loads
    SEMI JOIN internal.active_loads USING (load_id)
    WHERE name_was_used
)

SELECT other.file
FROM named AS new
JOIN named AS other USING (stem, options)
WHERE new.load_id = $load_id
    AND other.load_id < new.load_id
    AND (other.file <> new.file OR other.write_id = new.write_id)
    AND (
        other.first_utc <= new.last_utc AND other.last_utc >= new.first_utc
        OR other.counts LIKE '%power_curve%' AND new.counts LIKE '%power_curve%'
    )
ORDER BY other.load_id DESC
