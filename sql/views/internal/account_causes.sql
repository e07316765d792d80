-- One row per asset and month: the columns of internal.account_months, and a list of its causes.
-- A list keeps it to one pass, which is quick to plan and lets a filter on the asset through.
-- causes: The causes, which add up to the month's losses
-- energy_is_scada: True if the energy is the sum of checked SCADA records
-- losses_are_scada: True if the losses come from SCADA records
-- losses_are_logged: True if the losses are explained by a status log beside a meter
-- losses_are_reported: True if a file gave the lost energy
-- coverage_pct: Share of the month that the energy covers, %
-- service_h: The month's time in service by the register, and at least that with records, hours
-- is_closed: False while a month of SCADA lacks a power curve or its last records
WITH shared AS (
    -- A meter's own downtime and lost energy win, and the log shares them out.
    SELECT * EXCLUDE (named, logged_down_h, logged_ordered_h, derating_kept, stops_kept), coalesce(CASE WHEN losses_are_scada THEN [
        {
            cause: y.x.cause,
            category: y.x.category,
            counts_as: y.x.counts_as,
            stops: y.x.stops,
            is_continued: y.x.is_continued,
            hours: y.x.hours * y.kept,
            stopped_h: y.x.stopped_h * y.kept,
            lost_kwh: y.x.lost_kwh * y.kept
        }
        FOR y IN [
            {x: x, kept: CASE x.cause WHEN 'derating, no event logged' THEN derating_kept WHEN 'no event logged' THEN stops_kept ELSE 1 END}
            FOR x IN named
        ] IF y.kept > 0
    ] ELSE [
        {
            cause: x.cause,
            category: x.category,
            counts_as: x.counts_as,
            stops: x.stops,
            is_continued: x.is_continued,
            hours: x.hours,
            stopped_h: CASE WHEN x.counts_as = 'downtime' THEN x.hours * least(stopped_h / logged_down_h, 1) ELSE 0 END,
            lost_kwh: x.hours * CASE WHEN x.counts_as = 'downtime'
                THEN lost_kwh / greatest(logged_down_h, stopped_h)
                ELSE curtailed_kwh / logged_ordered_h
            END
        }
        FOR x IN named
    ] END, []) AS named
    FROM internal.account_months
),

rest AS (
    SELECT
        *,
        coalesce(stopped_h, 0) - coalesce(list_sum([x.stopped_h FOR x IN named]), 0) AS down_h,
        lost_kwh - coalesce(list_sum([x.lost_kwh FOR x IN named IF x.counts_as = 'downtime']), 0) AS down_kwh,
        curtailed_kwh - coalesce(list_sum([x.lost_kwh FOR x IN named IF x.counts_as = 'curtailment']), 0) AS ordered_kwh
    FROM shared
)

SELECT * EXCLUDE (named, down_h, down_kwh, ordered_kwh), named || [
    x FOR x IN [
        {
            cause: 'no event logged', category: NULL::TEXT, counts_as: 'downtime', stops: 0, is_continued: false,
            hours: down_h, stopped_h: down_h, lost_kwh: down_kwh
        },
        {
            cause: 'curtailment, no event logged', category: 'requested shutdown', counts_as: 'curtailment', stops: 0,
            is_continued: false, hours: 0, stopped_h: 0, lost_kwh: ordered_kwh
        }
    ] IF greatest(x.hours, x.lost_kwh) > 1e-3
] AS causes
FROM rest
