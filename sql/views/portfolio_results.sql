-- One row per owner's report, site and period, for each time that the report changed.
-- Energies are the owner's share. Budget, wind, downtime, curtailment and other add up to actual.
-- portfolio_id: The portfolio's key in windyield.toml
-- month: The report's month
-- site_id: The site's key; null for all sites together
-- period: month, year_to_date or last_12_months
-- budget_kwh: The site's own budget, else its P50 from before that year, kWh
-- wind_kwh: What the wind added to the budget, kWh
-- downtime_kwh: Downtime, as a negative energy, kWh
-- curtailment_kwh: Curtailment, as a negative energy, kWh
-- other_kwh: The rest, gaps in the records included, kWh
-- actual_kwh: Energy as recorded at the metering point, kWh; null if there is no reading
-- is_complete: False if a reading is missing, or if the records cover under 99% of a site's month
-- share_pct: The owner's share of the site, %
-- revenue: Actual energy times the price; null with no price, and for a total of several currencies
-- currency: That of the revenue
-- forecast_kwh: The P50 of the calendar year, kWh
-- p50_kwh: Net energy of the next year in long-term wind, kWh
-- p90_1y_kwh: Net energy that nine single years in ten exceed, kWh
-- p90_10y_kwh: The same for the mean of ten years
-- is_latest: True for the newest version of that month's report, unless its readings were withdrawn
-- account: All that `portfolio --json` gave for the site, or for the total
-- unrecorded_kwh: The part of other_kwh that gaps in partly covered months probably held, as a negative energy, kWh
-- metering_point: Where the site's energy is measured: grid meter, turbines, or meter if that is not known
-- time_availability_pct: Availability by time, %
-- energy_availability_pct: Availability by energy, %
-- coverage_pct: Share of the period that the records of the actual cover, %
-- unknown_time_pct: Share of the time that is in neither availability, because nothing is known of it, %
WITH reports AS (
    SELECT *, is_newest AND NOT is_withdrawn AS is_latest
    FROM internal.portfolio_versions
),

accounts AS (
    SELECT * EXCLUDE (result), unnest(list_prepend(result::JSON, json_extract(result, '$.sites[*]'))) AS account
    FROM reports
),

periods AS (
    SELECT
        *,
        json_extract(account, '$.' || period) AS bridge,
        json_extract(account, '$.availability.' || period) AS availability,
        CASE WHEN json_array_length(account, '$.revenue') = 3
            THEN json_extract(account, '$.revenue[' || place || ']')
        END AS money
    FROM accounts
    CROSS JOIN (VALUES (0, 'month'), (1, 'year_to_date'), (2, 'last_12_months')) AS spans (place, period)
)

SELECT
    portfolio_id,
    month,
    account ->> 'site_id' AS site_id,
    period,
    (bridge ->> 'budget_kwh')::DOUBLE AS budget_kwh,
    (bridge ->> 'wind_kwh')::DOUBLE AS wind_kwh,
    (bridge ->> 'downtime_kwh')::DOUBLE AS downtime_kwh,
    (bridge ->> 'curtailment_kwh')::DOUBLE AS curtailment_kwh,
    (bridge ->> 'other_kwh')::DOUBLE AS other_kwh,
    (bridge ->> 'actual_kwh')::DOUBLE AS actual_kwh,
    (bridge ->> 'is_complete')::BOOLEAN AS is_complete,
    (account ->> 'share_pct')::DOUBLE AS share_pct,
    (money ->> 'actual')::DOUBLE AS revenue,
    nullif(money ->> 'currency', '') AS currency,
    (account ->> '$.forecast.p50_kwh')::DOUBLE AS forecast_kwh,
    (account ->> '$.horizons."1".p50_kwh')::DOUBLE AS p50_kwh,
    (account ->> '$.horizons."1".p90_kwh')::DOUBLE AS p90_1y_kwh,
    (account ->> '$.horizons."10".p90_kwh')::DOUBLE AS p90_10y_kwh,
    started_utc AS stored_utc,
    last_load_id,
    is_latest,
    account::VARCHAR AS account,
    (bridge ->> 'unrecorded_kwh')::DOUBLE AS unrecorded_kwh,
    account ->> 'metering_point' AS metering_point,
    (availability ->> 'time_pct')::DOUBLE AS time_availability_pct,
    (availability ->> 'energy_pct')::DOUBLE AS energy_availability_pct,
    (bridge ->> 'coverage_pct')::DOUBLE AS coverage_pct,
    (availability ->> 'unknown_pct')::DOUBLE AS unknown_time_pct
FROM periods
JOIN store.writes USING (write_id)
ORDER BY write_id, portfolio_id, month, site_id NULLS FIRST, place
