-- One row per site and time that `run` or `report` found its result changed.
-- site_id: The site's key in windyield.toml
-- kind: screening, pre-construction or operating
-- gross_kwh: Long-term gross energy, kWh a year
-- p50_kwh: Net energy of the first year in long-term wind, kWh
-- p90_1y_kwh: Net energy that nine single years in ten exceed, kWh
-- p90_10y_kwh: The same for the mean of ten years
-- p90_20y_kwh: The same for the mean of twenty years
-- p50_10y_kwh: The mean of ten years with degradation, kWh a year; null if the result had none
-- p50_20y_kwh: The same for twenty years
-- settings: The site's and the quality check's settings, as JSON
-- result: All that `report --json` gave
SELECT
    site_id,
    result ->> 'kind' AS kind,
    (result ->> 'gross_kwh')::DOUBLE AS gross_kwh,
    (result ->> 'p50_kwh')::DOUBLE AS p50_kwh,
    (result ->> '$.horizons."1".p90_kwh')::DOUBLE AS p90_1y_kwh,
    (result ->> '$.horizons."10".p90_kwh')::DOUBLE AS p90_10y_kwh,
    (result ->> '$.horizons."20".p90_kwh')::DOUBLE AS p90_20y_kwh,
    started_utc AS stored_utc,
    last_load_id,
    write_id = max(write_id) OVER (PARTITION BY site_id) AS is_latest,
    settings,
    result,
    (result ->> '$.horizons."10".p50_kwh')::DOUBLE AS p50_10y_kwh,
    (result ->> '$.horizons."20".p50_kwh')::DOUBLE AS p50_20y_kwh
FROM store.site_results
JOIN store.writes USING (write_id)
ORDER BY write_id, site_id
