-- One row per key of the project file's event categories that matches no event and no status.
WITH texts AS (
    SELECT DISTINCT unnest([code, message, vendor_category]) AS text FROM derived.events
    UNION
    SELECT unnest([status, 'Status ' || status]) FROM (SELECT DISTINCT status FROM store.meter)
)

SELECT DISTINCT regexp_replace(regexp_replace(pattern, '(^|[^\\])%', '\1*', 'g'), '\\(.)', '\1', 'g') AS key
FROM internal.event_rules
ANTI JOIN texts ON text ILIKE pattern ESCAPE '\'
ORDER BY key
