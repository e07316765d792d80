-- One row per asset and run that changed the turbine regressions.
-- station_id: The production index that it was regressed on
-- ltm_periods: Number of LTM periods in the regression
-- slope: kWh a year per point of index
-- intercept: kWh a year at an index of 0
-- r2: R² of the regression
-- gaep_kwh: Gross annual energy at an index of 100, kWh
-- gaep_kwh_m2: The same per square metre of rotor area
-- excluded: Why the fleet regression leaves it out; null if it is in
SELECT
    turbines.* EXCLUDE (write_id),
    started_utc AS stored_utc,
    last_load_id,
    write_id = (SELECT max(write_id) FROM store.fleet_results) AS is_latest
FROM store.turbine_results AS turbines
JOIN store.fleet_results USING (write_id)
JOIN store.writes USING (write_id)
