-- Entries with the same code, or else the same message, in the same second are one event. Each field
-- comes from the highest-ranked load that has it, so an export that has the end closes an open event.
INSERT INTO derived.events BY NAME
WITH entries AS (
    SELECT
        *,
        date_trunc('second', start_utc) AS second,
        coalesce(code, min(code) OVER (PARTITION BY asset_id, second, lower(message)), lower(message), '') AS subject
    FROM store.events
    JOIN touched_events USING (asset_id)
    JOIN internal.active_loads USING (load_id)
    WHERE start_utc >= from_utc - INTERVAL 15 MINUTE
),

merged AS (
    SELECT
        asset_id,
        subject,
        entry = 'off' AS is_off,
        any_value(from_utc) AS from_utc,
        list(precedence) AS precedences,
        arg_max(load_id, precedence) AS load_id,
        arg_max(entry, (precedence, entry)) AS entry,
        min(start_utc) AS start_utc,
        arg_max(end_utc, (end_utc > start_utc, precedence, end_utc)) AS end_utc,
        arg_max(code, precedence) AS code,
        arg_max(message, (precedence, message)) AS message,
        arg_max(vendor_category, (precedence, vendor_category)) AS vendor_category,
        arg_max(category, (precedence, category)) AS category,
        arg_max(severity, (precedence, severity)) AS severity
    FROM entries
    GROUP BY asset_id, second, subject, entry = 'off'
),

-- A higher-ranked export may give an event a slightly different start, or drop its seconds. The two
-- are one event if they overlap, and no file has both.
restated AS (
    SELECT * EXCLUDE (precedences) FROM merged AS old
    WHERE NOT EXISTS (
        FROM merged AS new
        WHERE new.asset_id = old.asset_id AND new.subject = old.subject AND new.is_off = old.is_off
            AND new.start_utc::DATE = old.start_utc::DATE
            AND abs(epoch(new.start_utc - old.start_utc)) <= 900
            AND date_trunc('minute', new.start_utc) <= coalesce(old.end_utc, old.start_utc)
            AND date_trunc('minute', old.start_utc) <= coalesce(new.end_utc, new.start_utc)
            AND (new.end_utc IS NOT NULL OR old.end_utc IS NULL)
            AND list_max(new.precedences) > list_max(old.precedences)
            AND NOT list_has_any(new.precedences, old.precedences)
    )
),

-- A file's last state, and an `on` with no `off`, end in another file. A state stays open if a whole
-- month lies between, since a file may be missing.
closed AS (
    SELECT * REPLACE (
        coalesce(end_utc, CASE
            WHEN entry = 'on' AND lead(is_off) OVER switches THEN lead(start_utc) OVER switches
            WHEN entry = 'state' AND date_diff('month', start_utc, lead(start_utc) OVER states) < 2
                THEN lead(start_utc) OVER states
        END) AS end_utc
    )
    FROM restated
    WINDOW
        switches AS (PARTITION BY asset_id, subject ORDER BY start_utc, is_off),
        states AS (PARTITION BY asset_id, entry = 'state' ORDER BY start_utc, end_utc NULLS LAST, subject)
),

-- A site's rule comes before the project's. Then a code or a message comes before a vendor's
-- category, and a longer pattern before a shorter.
mapped AS (
    SELECT kinds.*, arg_max(rules.category, (
        rules.asset_id IS NOT NULL,
        coalesce(code ILIKE pattern ESCAPE '\' OR message ILIKE pattern ESCAPE '\', false),
        NOT contains(pattern, '%'),
        length(pattern),
        rules.category
    )) AS given_category
    FROM (SELECT DISTINCT asset_id, code, message, vendor_category FROM merged) AS kinds
    JOIN internal.event_rules AS rules
        ON coalesce(rules.asset_id = kinds.asset_id, true)
        AND (code ILIKE pattern ESCAPE '\' OR message ILIKE pattern ESCAPE '\' OR vendor_category ILIKE pattern ESCAPE '\')
    GROUP BY ALL
)

SELECT closed.* EXCLUDE (subject, is_off, from_utc) REPLACE (coalesce(given_category, category) AS category)
FROM closed
LEFT JOIN mapped
    ON closed.asset_id = mapped.asset_id
    AND closed.code IS NOT DISTINCT FROM mapped.code
    AND closed.message IS NOT DISTINCT FROM mapped.message
    AND closed.vendor_category IS NOT DISTINCT FROM mapped.vendor_category
WHERE NOT is_off AND start_utc >= from_utc
ORDER BY start_utc
