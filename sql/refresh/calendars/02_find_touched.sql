-- The months to sum again: those whose bounds change, and those that `touched_spans` reach. A span
-- reaches further by the asset's longest step, which it may overlap.
CREATE OR REPLACE TEMP TABLE touched_months AS
WITH reaches AS (
    SELECT asset_id, from_utc, until_utc, to_seconds(longest_s) AS margin
    FROM touched_spans
    JOIN (
        SELECT asset_id, max(interval_s) AS longest_s
        FROM (FROM derived.meter_spans UNION ALL FROM touched_spans)
        GROUP BY asset_id
    ) USING (asset_id)
)

SELECT coalesce(old.asset_id, new.asset_id) AS asset_id, coalesce(old.month, new.month) AS month
FROM derived.asset_months AS old
FULL JOIN month_bounds AS new ON old.asset_id = new.asset_id AND old.month = new.month
WHERE (old.start_utc, old.end_utc) IS DISTINCT FROM (new.start_utc, new.end_utc)

UNION

SELECT asset_id, month
FROM month_bounds
JOIN reaches USING (asset_id)
WHERE from_utc - margin < end_utc AND until_utc + margin > start_utc
