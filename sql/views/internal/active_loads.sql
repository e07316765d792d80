-- One row per load that is neither withdrawn nor replaced. The file that reaches the later date
-- ranks higher, then the later load. A file with no dates, such as a register, ranks above all.
WITH standing AS (
    SELECT * FROM store.loads
    WHERE load_id NOT IN (SELECT load_id FROM store.withdrawals)
)

SELECT
    load_id,
    row_number() OVER (ORDER BY last_utc::DATE NULLS LAST, coalesce(ranks_as, load_id), load_id) AS precedence
FROM standing
WHERE load_id NOT IN (SELECT unnest(replaces) FROM standing)
