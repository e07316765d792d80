"""The labels of the quantities that the fleet report tabulates and draws."""

# Label, unit and decimals of each column that the report describes.
QUANTITIES = {
    "rated_kw": ("Rated power", "kW", 0),
    "rotor_diameter_m": ("Rotor diameter", "m", 0),
    "hub_height_m": ("Hub height", "m", 0),
    "specific_power_w_m2": ("Specific power", "W/m²", 0),
    "atlas_speed_ms": ("Atlas speed at the hub", "m/s", 1),
    "downtime_loss_pct": ("Reported downtime", "% of energy", 1),
    "gaep_kwh_m2": ("GAEP", "kWh/m²", 0),
    "capacity_factor_pct": ("Gross capacity factor", "%", 1),
    "ltm_periods": ("LTM periods", "number", 0),
    "r2": ("Fit to the index", "R²", 2),
    "response_pct": ("Slope", "% of GAEP per index point", 2),
    "intercept_pct": ("Intercept", "% of GAEP", 0),
}
