-- One row per kind of event in $load_ids that may stop a turbine and has no category, longest first.
SELECT coalesce(message, code, vendor_category, 'unnamed') AS name, count(*) AS events
FROM derived.events
WHERE load_id IN (SELECT unnest($load_ids::INTEGER[]))
    AND category IS NULL AND coalesce(severity, 'stop') = 'stop' AND end_utc IS DISTINCT FROM start_utc
GROUP BY name
ORDER BY sum(epoch(end_utc - start_utc)) DESC NULLS LAST, name
