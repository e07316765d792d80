-- The loads that rank above one of $load_ids, and whose dates overlap its own.
WITH ranked AS (
    SELECT load_id, precedence, first_utc, last_utc FROM store.loads JOIN internal.active_loads USING (load_id)
)

SELECT DISTINCT other.load_id
FROM ranked AS own
JOIN ranked AS other ON other.precedence > own.precedence AND other.first_utc <= own.last_utc
WHERE list_contains($load_ids::INTEGER[], own.load_id) AND other.last_utc::DATE > own.last_utc::DATE
