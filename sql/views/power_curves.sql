-- One row per power curve, table and point. A curve comes whole from its newest load.
-- table_no: The table's place in its file, from 1
-- description: The turbine, as the file names it
-- mode: The table's noise mode or comment
-- rotor_diameter_m: Rotor diameter, m
-- air_density_kg_m3: The air density that the table holds for; null if the file gives none
-- speed_ms: Wind speed at the hub, m/s; a table's last is its cut-out
-- power_kw: Electrical power, kW
-- thrust_coefficient: Null if the file gives none
-- is_stall_regulated: True if air density scales the power, and not the speed; null if the file does not say
SELECT
    curve_id,
    table_no,
    description,
    mode,
    rotor_diameter_m,
    air_density_kg_m3,
    speed_ms,
    power_kw,
    load_id,
    thrust_coefficient,
    is_stall_regulated
FROM store.power_curves
JOIN internal.active_loads USING (load_id)
QUALIFY precedence = max(precedence) OVER (PARTITION BY curve_id)
