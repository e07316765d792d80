-- One row per asset and month, with the totals of its account. The energy and the losses each come
-- from SCADA where it is the best source, and otherwise from the meter and the status log.
-- energy_is_scada: True if the energy is the sum of checked SCADA records
-- losses_are_scada: True if the losses come from SCADA records
-- losses_are_logged: True if the losses are explained by a status log beside a meter
-- losses_are_reported: True if a file gave the lost energy
-- coverage_pct: Share of the month that the energy covers, %
-- service_h: The month's time in service by the register, and at least that with records, hours
-- logged_down_h: The time of the log's stops that are downtime, hours
-- logged_ordered_h: The time of the log's stops that are curtailment, hours
-- derating_kept: The share of SCADA's derating with no event that is not the meter's curtailment
-- stops_kept: The share of SCADA's stops with no event that is not the meter's curtailment
-- named: The causes that SCADA or the log shows. Those of a log have only their time
-- is_closed: False while a month of SCADA lacks a power curve or its last records
WITH logs AS (
    SELECT DISTINCT asset_id, unnest(generate_series(date_trunc('month', first_utc), last_utc, INTERVAL 1 MONTH))::DATE AS month, true AS has_log
    FROM (
        SELECT asset_id, min(start_utc) AS first_utc, max(greatest(end_utc - INTERVAL 1 SECOND, start_utc)) AS last_utc
        FROM derived.events
        GROUP BY asset_id, load_id
    )
),

logged AS (
    SELECT
        asset_id,
        month,
        sum(hours) FILTER (counts_as = 'downtime') AS down_h,
        sum(hours) FILTER (counts_as = 'curtailment') AS ordered_h,
        list(struct_pack(
            cause, category, counts_as, stops, is_continued, hours, stopped_h := hours, lost_kwh := NULL::DOUBLE
        ) ORDER BY cause, category) AS causes
    FROM internal.logged_stops
    GROUP BY ALL
),

measured AS (
    SELECT
        asset_id,
        month,
        list(struct_pack(
            cause, category, counts_as, stops, is_continued, hours, stopped_h, lost_kwh
        ) ORDER BY cause, category, counts_as) AS causes,
        sum(lost_kwh) FILTER (cause = 'derating, no event logged') AS derated_kwh,
        sum(lost_kwh) FILTER (cause = 'no event logged') AS stopped_kwh,
        sum(stopped_h) FILTER (cause = 'no event logged') AS stopped_h
    FROM derived.scada_months
    JOIN store.scada_causes USING (version_id)
    GROUP BY ALL
),

-- Up to when each stepped meter has steps. Only its last month can have a tail that is still to come.
spans AS (
    SELECT asset_id, max(until_utc) AS until_utc FROM derived.meter_spans WHERE NOT is_blank GROUP BY asset_id
),

-- Not a full join, which would keep a filter on the asset from reaching the tables.
months AS (
    SELECT meter.*, scada FROM main.monthly_production AS meter
    LEFT JOIN internal.scada_months AS scada USING (asset_id, month)

    UNION ALL BY NAME

    SELECT asset_id, month, scada FROM internal.scada_months AS scada
    ANTI JOIN derived.production USING (asset_id, month)
),

sources AS (
    SELECT
        asset_id,
        month,
        scada,
        coalesce(epoch(end_utc - start_utc) / 3600, main.hours_in_month(month)) AS month_h,
        -- The hours out of service. The register gives no time of day, so its two days are among them.
        least(greatest(date_diff('hour', month, facts.commissioned + INTERVAL 1 DAY), 0), month_h) AS unbuilt_h,
        least(greatest(date_diff('hour', facts.decommissioned, month + INTERVAL 1 MONTH), 0), month_h) AS retired_h,
        coalesce(scada.is_summed, false) AS energy_is_scada,
        -- SCADA explains a whole month's reading only if it knows nearly the whole month.
        coalesce(scada.known_h > 0 AND (scada.is_summed OR (
            scada.known_h >= 0.9 * month_h AND (meter.unavailable_kwh IS NULL OR scada.reported_h > 0)
        )), false) AS losses_are_scada,
        NOT losses_are_scada AND (has_log IS NOT NULL OR logged.asset_id IS NOT NULL) AS losses_are_logged,
        CASE WHEN energy_is_scada THEN scada.energy_kwh ELSE coalesce(meter.energy_kwh, partial_energy_kwh) END AS made_kwh,
        CASE
            WHEN energy_is_scada THEN least(scada.recorded_h / month_h, 1)
            WHEN made_kwh IS NULL THEN 0
            ELSE least(coalesce(coverage_pct / 100, 1), 1)
        END AS covered,
        CASE WHEN meter.unavailable_kwh >= 0 THEN meter.unavailable_kwh END AS metered_lost_kwh,
        CASE WHEN meter.curtailed_kwh >= 0 THEN meter.curtailed_kwh END AS metered_curtailed_kwh,
        CASE
            WHEN downtime_h >= 0 THEN least(downtime_h, month_h)
            WHEN losses_are_logged THEN coalesce(logged.down_h, 0)
        END AS down_h,
        CASE WHEN losses_are_logged AND metered_curtailed_kwh IS NULL THEN coalesce(logged.ordered_h, 0) ELSE 0 END AS ordered_h,
        -- A meter's gap is taken to hold the logged stops, as far as it can.
        CASE WHEN losses_are_logged THEN least(coalesce(logged.down_h, 0), (1 - covered) * month_h) ELSE 0 END AS in_gap_h,
        CASE WHEN coverage_pct IS NOT NULL THEN epoch(end_utc - spans.until_utc) / 3600 END AS after_h,
        coalesce(icing_loss_pct, 0) / 100 AS icing,
        logged.down_h AS logged_down_h,
        logged.ordered_h AS logged_ordered_h,
        -- SCADA shows the curtailment that only the meter reports as derating, or else as stops, with no
        -- event. These are the shares of the two that it takes.
        CASE WHEN losses_are_scada AND NOT energy_is_scada THEN greatest(metered_curtailed_kwh - scada.curtailed_kwh, 0) ELSE 0 END AS unseen_kwh,
        CASE WHEN measured.derated_kwh > 0 THEN least(unseen_kwh / measured.derated_kwh, 1) ELSE 0 END AS of_derating,
        CASE WHEN measured.stopped_kwh > 0
            THEN least(greatest(unseen_kwh - coalesce(measured.derated_kwh, 0), 0) / measured.stopped_kwh, 1) ELSE 0
        END AS of_stops,
        coalesce(of_derating * measured.derated_kwh, 0) + coalesce(of_stops * measured.stopped_kwh, 0) AS moved_kwh,
        coalesce(of_stops * measured.stopped_h, 0) AS moved_h,
        CASE WHEN losses_are_scada THEN measured.causes ELSE logged.causes END AS named
    FROM months AS meter
    LEFT JOIN derived.asset_months USING (asset_id, month)
    LEFT JOIN logged USING (asset_id, month)
    LEFT JOIN measured USING (asset_id, month)
    LEFT JOIN logs USING (asset_id, month)
    LEFT JOIN spans USING (asset_id)
    LEFT JOIN internal.asset_facts AS facts USING (asset_id)
),

-- A stopped hour is worth a running hour of its month. After a month that was nearly all lost, the
-- twelve before it give the loss.
rates AS (
    SELECT
        *,
        least(greatest(month_h - unbuilt_h - retired_h, CASE WHEN energy_is_scada THEN scada.span_h ELSE covered * month_h END), month_h) AS service_h,
        covered * month_h * (1 - icing) - (coalesce(down_h, 0) + ordered_h - in_gap_h) AS running_h,
        CASE
            WHEN running_h >= 0.1999999 * month_h AND made_kwh >= 0 THEN made_kwh / running_h
            ELSE (avg(made_kwh) FILTER (covered >= 0.9) OVER year_before - greatest(made_kwh, 0)) / nullif(down_h + ordered_h, 0)
        END AS stopped_kw
    FROM sources
    WINDOW year_before AS (PARTITION BY asset_id ORDER BY month ROWS BETWEEN 12 PRECEDING AND 1 PRECEDING)
)

SELECT
    asset_id,
    month,
    month_h AS hours,
    service_h,
    made_kwh AS energy_kwh,
    CASE
        WHEN losses_are_scada THEN greatest(scada.lost_kwh - moved_kwh, 0)
        WHEN metered_lost_kwh IS NOT NULL THEN metered_lost_kwh
        WHEN down_h = 0 OR stopped_kw < 0 THEN 0
        ELSE down_h * stopped_kw
    END AS lost_kwh,
    CASE
        WHEN losses_are_scada AND energy_is_scada THEN scada.curtailed_kwh
        WHEN losses_are_scada THEN greatest(scada.curtailed_kwh, metered_curtailed_kwh)
        ELSE coalesce(metered_curtailed_kwh, greatest(ordered_h * stopped_kw, 0))
    END AS curtailed_kwh,
    CASE WHEN losses_are_scada THEN scada.by_design_kwh ELSE 0 END AS by_design_kwh,
    CASE
        -- The time in service before the first record and after the last is worth the mean of the rest,
        -- scaled by the neighbours' wind, unless the rest is under a tenth of it.
        WHEN energy_is_scada AND scada.span_h < 0.1 * service_h THEN NULL
        WHEN energy_is_scada AND NOT losses_are_logged THEN scada.unrecorded_kwh
            + greatest(service_h / scada.span_h - 1, 0) * scada.outside_ratio
            * greatest(scada.energy_kwh + scada.lost_kwh + scada.curtailed_kwh + scada.unrecorded_kwh, 0)
        WHEN covered > 0 AND covered * month_h >= 0.1 * service_h
            THEN greatest(made_kwh, 0) * greatest(service_h - covered * month_h - in_gap_h, 0) / (covered * month_h)
    END AS unrecorded_kwh,
    CASE WHEN energy_is_scada AND NOT losses_are_logged THEN scada.likely_outage_kwh ELSE 0 END AS likely_outage_kwh,
    CASE WHEN energy_is_scada AND NOT losses_are_logged THEN scada.likely_outage_h ELSE 0 END AS likely_outage_h,
    100 * covered AS coverage_pct,
    CASE WHEN energy_is_scada AND losses_are_scada THEN scada.logged_outage_h ELSE in_gap_h END AS logged_outage_h,
    CASE WHEN losses_are_scada THEN scada.known_h WHEN down_h IS NULL THEN 0 ELSE month_h END AS known_h,
    CASE WHEN losses_are_scada THEN greatest(scada.stopped_h - moved_h, 0) ELSE down_h END AS stopped_h,
    CASE WHEN energy_is_scada OR losses_are_scada THEN scada.standing_h ELSE 0 END AS standing_h,
    greatest(CASE WHEN energy_is_scada THEN scada.tail_h ELSE after_h END - retired_h, 0) AS tail_h,
    energy_is_scada,
    losses_are_scada,
    losses_are_logged,
    CASE WHEN losses_are_scada
        THEN scada.reported_h > 0.95 * scada.recorded_h AND scada.logged_outage_h = 0
        ELSE metered_lost_kwh IS NOT NULL
    END AS losses_are_reported,
    logged_down_h,
    logged_ordered_h,
    1 - of_derating AS derating_kept,
    1 - of_stops AS stops_kept,
    named,
    coalesce(scada.is_closed, true) AS is_closed
FROM rates
