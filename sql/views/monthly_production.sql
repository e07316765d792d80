-- One row per asset and month, with net and gross energy.
-- energy_kwh: Net energy, kWh; null if unreported, or if a meter covers only part of the month
-- gross_kwh: Energy / (1 - downtime share - icing loss), or net plus metered losses; null if unusable
-- icing_loss_pct: The icing loss behind gross_kwh, %; 0 where lost energy is metered
-- unusable_reason: Why the month has no gross energy
-- coverage_pct: Share of the month that a meter's steps cover, %; from 99%, or 90% for SCADA, it is whole, and its gross is scaled up
-- partial_energy_kwh: What a meter recorded in a month that is not whole, kWh
-- load_id: The load that brought the energy
-- downtime_load_id: The load that brought the downtime
WITH checked AS (
    SELECT asset_id, month, energy_kwh AS checked_kwh, least(100 * recorded_h / hours, 100) AS checked_pct
    FROM internal.scada_months
    WHERE is_summed
),

-- A month of SCADA has the energy of its account, without the records that the checks set aside.
production AS (
    SELECT metered.* REPLACE (
        CASE WHEN checked_pct IS NULL THEN energy_kwh WHEN energy_kwh IS NOT NULL AND checked_pct >= 90 THEN checked_kwh END AS energy_kwh,
        CASE WHEN checked_pct IS NULL THEN partial_energy_kwh WHEN energy_kwh IS NULL OR checked_pct < 90 THEN checked_kwh END AS partial_energy_kwh,
        coalesce(checked_pct, coverage_pct) AS coverage_pct
    )
    FROM derived.production AS metered
    LEFT JOIN checked USING (asset_id, month)
),

months AS (
    SELECT
        production.*,
        rotor_area_m2,
        CASE WHEN coalesce(unavailable_kwh, curtailed_kwh) IS NULL THEN icing_loss_pct ELSE 0 END AS icing_pct,
        -- Metered unavailability already holds the downtime.
        coalesce(CASE WHEN unavailable_kwh IS NULL THEN downtime_h END, 0) / hours_in_month(month) AS down_share
    FROM production
    JOIN assets USING (asset_id)
),

judged AS (
    SELECT
        *,
        1 - down_share - icing_pct / 100 AS divisor,
        CASE
            WHEN partial_energy_kwh IS NOT NULL THEN 'partly covered'
            WHEN energy_kwh IS NULL THEN 'no energy reported'
            WHEN energy_kwh < 0 THEN 'negative energy'
            WHEN downtime_h < 0 THEN 'negative downtime'
            WHEN least(unavailable_kwh, curtailed_kwh) < 0 THEN 'negative lost energy'
            WHEN energy_kwh = 0 THEN 'zero energy'
            WHEN round(divisor, 9) < 0.2 THEN 'over 80% lost'
        END AS unusable_reason
    FROM months
)

SELECT
    asset_id,
    month,
    energy_kwh,
    downtime_h,
    unavailable_kwh,
    curtailed_kwh,
    icing_pct AS icing_loss_pct,
    CASE WHEN unusable_reason IS NULL THEN
        (energy_kwh + coalesce(unavailable_kwh, 0) + coalesce(curtailed_kwh, 0))
        / divisor / least(coalesce(coverage_pct / 100, 1), 1)
    END AS gross_kwh,
    gross_kwh / rotor_area_m2 AS gross_kwh_m2,
    unusable_reason,
    coverage_pct,
    partial_energy_kwh,
    load_id,
    downtime_load_id
FROM judged
