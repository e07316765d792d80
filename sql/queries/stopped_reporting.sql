-- One row per asset in service that gained no month after load $since, while others gained a later one.
-- It stays listed for three months. One whose files merely come later than the rest's still gains months.
WITH last_months AS (
    SELECT
        asset_id,
        max(month) AS last_month,
        $since > 0 AND arg_max(load_id, month) > $since AS has_gained,
        max(max(month) FILTER (load_id > $since)) OVER () AS newest_month
    FROM internal.first_reports
    GROUP BY asset_id
)

SELECT asset_id, last_month
FROM last_months
JOIN internal.asset_facts USING (asset_id)
WHERE NOT has_gained
    AND last_month < newest_month
    AND last_month >= least($known_month::DATE, newest_month - INTERVAL 3 MONTH)
    AND coalesce(decommissioned > last_day(newest_month), true)
ORDER BY last_month DESC, asset_id
