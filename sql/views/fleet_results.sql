-- One row per run that changed the fleet regression.
-- turbines: Number of turbines in it
-- intercept: kWh/m² at 0 m/s, of the straight line
-- slope: kWh/m² per m/s, of the straight line
-- r2: R² of the straight line
-- result: All that `fleet --json` gave
SELECT
    (result ->> 'turbines')::INTEGER AS turbines,
    (result ->> '$.linear.intercept')::DOUBLE AS intercept,
    (result ->> '$.linear.slope')::DOUBLE AS slope,
    (result ->> '$.linear.r2')::DOUBLE AS r2,
    started_utc AS stored_utc,
    last_load_id,
    write_id = (SELECT max(write_id) FROM store.fleet_results) AS is_latest,
    result
FROM store.fleet_results
JOIN store.writes USING (write_id)
WHERE result IS NOT NULL
ORDER BY write_id
