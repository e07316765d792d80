-- One row per month of each asset in $assets whose losses rest on a logged stop with no end.
SELECT
    asset_id,
    month,
    min(open_from_utc) AS first_utc,
    max(open_from_utc + to_seconds(3600 * open_h - 1)) AS last_utc,
    sum(open_h) AS hours
FROM internal.logged_stops
ANTI JOIN (FROM internal.scada_months WHERE known_h >= 0.9 * hours) USING (asset_id, month)
ANTI JOIN (FROM derived.production WHERE downtime_h IS NOT NULL) USING (asset_id, month)
WHERE open_h > 0 AND list_contains($assets::TEXT[], asset_id)
GROUP BY asset_id, month
ORDER BY asset_id, month
