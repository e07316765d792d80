-- One row per asset and month: the energy that it made, lost by category, and did not record.
-- energy_kwh: Energy as recorded, kWh, never scaled up; without the SCADA records that the checks set aside
-- curtailed_kwh: Energy lost to orders of the grid or the owner, kWh; it lowers no availability
-- energy_source: SCADA or meter; null if the month has no reading
-- loss_basis: reported if a file gave lost_kwh, estimated if not; null if nothing tells of losses
-- loss_source: SCADA, status log or meter
-- coverage_pct: Share of the month that energy_kwh covers, %
-- forced_outage_kwh: The part of lost_kwh in the IEC 61400-26 category forced outage
-- scheduled_maintenance_kwh: The part of lost_kwh in scheduled maintenance
-- planned_corrective_action_kwh: The part of lost_kwh in planned corrective action
-- partial_performance_kwh: The part of lost_kwh in partial performance, which is derating
-- technical_standby_kwh: The part of lost_kwh in technical standby
-- environmental_kwh: The part of lost_kwh that is out of environmental specification
-- electrical_kwh: The part of lost_kwh that is out of electrical specification
-- suspended_kwh: The part of lost_kwh in which work was suspended
-- force_majeure_kwh: The part of lost_kwh in force majeure
-- uncategorised_kwh: The part of lost_kwh with no known category
-- excused_kwh: The part of lost_kwh in the excused categories
-- excused_h: The part of stopped_h in the excused categories
-- time_availability_pct: 1 - (stopped_h - excused_h) / known_h, %
-- energy_availability_pct: 1 - lost / (energy_kwh + lost), %, where lost is lost_kwh - excused_kwh
-- service_h: The month's time in service by the register, and at least that with records, hours
-- is_closed: False while a month of SCADA lacks a power curve or its last records, so that later files may change it
WITH losses AS (
    -- `none_kwh` is 0, or null where the loss is unknown.
    SELECT *, [x FOR x IN causes IF x.counts_as = 'downtime'] AS down, 0 * abs(lost_kwh) AS none_kwh
    FROM internal.account_causes
    JOIN internal.excused_categories USING (asset_id)
),

months AS (
    SELECT
        *,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'forced outage']), none_kwh) AS forced_outage_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'scheduled maintenance']), none_kwh) AS scheduled_maintenance_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'planned corrective action']), none_kwh) AS planned_corrective_action_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'partial performance']), none_kwh) AS partial_performance_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'technical standby']), none_kwh) AS technical_standby_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'out of environmental specification']), none_kwh) AS environmental_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'out of electrical specification']), none_kwh) AS electrical_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'suspended']), none_kwh) AS suspended_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category = 'force majeure']), none_kwh) AS force_majeure_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF x.category IS NULL]), none_kwh) AS uncategorised_kwh,
        coalesce(list_sum([x.lost_kwh FOR x IN down IF list_contains(excused, x.category)]), none_kwh) AS excused_kwh,
        coalesce(list_sum([x.stopped_h FOR x IN down IF list_contains(excused, x.category)]), 0 * stopped_h) AS excused_h
    FROM losses
)

SELECT
    asset_id,
    month,
    energy_kwh,
    CASE WHEN energy_is_scada THEN 'SCADA' WHEN energy_kwh IS NOT NULL THEN 'meter' END AS energy_source,
    coverage_pct,
    lost_kwh,
    CASE WHEN losses_are_reported THEN 'reported' WHEN lost_kwh IS NOT NULL THEN 'estimated' END AS loss_basis,
    CASE
        WHEN losses_are_scada THEN 'SCADA'
        WHEN losses_are_logged THEN 'status log'
        WHEN coalesce(lost_kwh, stopped_h) IS NOT NULL THEN 'meter'
    END AS loss_source,
    curtailed_kwh,
    by_design_kwh,
    unrecorded_kwh,
    likely_outage_kwh,
    CASE WHEN known_h > 0 THEN 100 * greatest(1 - (stopped_h - excused_h) / known_h, 0) END AS time_availability_pct,
    CASE WHEN energy_kwh + lost_kwh - excused_kwh > 0
        THEN 100 * greatest(1 - (lost_kwh - excused_kwh) / (energy_kwh + lost_kwh - excused_kwh), 0)
    END AS energy_availability_pct,
    excused,
    excused_kwh,
    forced_outage_kwh,
    scheduled_maintenance_kwh,
    planned_corrective_action_kwh,
    partial_performance_kwh,
    technical_standby_kwh,
    environmental_kwh,
    electrical_kwh,
    suspended_kwh,
    force_majeure_kwh,
    uncategorised_kwh,
    hours,
    service_h,
    known_h,
    stopped_h,
    excused_h,
    logged_outage_h,
    likely_outage_h,
    standing_h,
    tail_h,
    is_closed
FROM months
