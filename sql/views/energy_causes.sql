-- One row per asset, month and cause of lost energy. The rows add up to those of energy_accounts.
-- hours: The time that it stopped the asset or held it back, hours
-- stopped_h: The part of hours that counts as downtime by time
-- lost_kwh: The energy that it took, kWh; null if it cannot be estimated
WITH months AS (
    FROM internal.account_months
),

named AS (
    SELECT asset_id, month, causes.* EXCLUDE (version_id, write_id)
    FROM months
    JOIN store.scada_causes AS causes USING (version_id)
    WHERE losses_are_scada

    UNION ALL BY NAME

    -- A meter's own downtime and lost energy win, and the log shares them out.
    SELECT
        logged.*,
        CASE WHEN counts_as = 'downtime' THEN logged.hours * least(months.stopped_h / sum(logged.hours) OVER same_line, 1) ELSE 0 END AS stopped_h,
        CASE WHEN counts_as = 'downtime'
            THEN lost_kwh * logged.hours / greatest(sum(logged.hours) OVER same_line, months.stopped_h)
            ELSE curtailed_kwh * logged.hours / sum(logged.hours) OVER same_line
        END AS lost_kwh
    FROM internal.logged_stops AS logged
    JOIN months USING (asset_id, month)
    WHERE losses_are_logged
    WINDOW same_line AS (PARTITION BY asset_id, month, counts_as)
),

rest AS (
    SELECT
        asset_id,
        month,
        any_value(months.stopped_h) - coalesce(sum(named.stopped_h), 0) AS down_h,
        any_value(months.lost_kwh) - coalesce(sum(named.lost_kwh) FILTER (counts_as = 'downtime'), 0) AS down_kwh,
        any_value(curtailed_kwh) - coalesce(sum(named.lost_kwh) FILTER (counts_as = 'curtailment'), 0) AS ordered_kwh
    FROM months
    LEFT JOIN named USING (asset_id, month)
    GROUP BY ALL
)

SELECT asset_id, month, cause, category, counts_as, stops, is_continued, hours, stopped_h, lost_kwh FROM named
UNION ALL
SELECT asset_id, month, 'no event logged', NULL, 'downtime', 0, false, coalesce(down_h, 0), coalesce(down_h, 0), down_kwh
FROM rest WHERE greatest(down_h, down_kwh) > 1e-3
UNION ALL
SELECT asset_id, month, 'curtailment, no event logged', 'requested shutdown', 'curtailment', 0, false, 0, 0, ordered_kwh
FROM rest WHERE ordered_kwh > 1e-3
