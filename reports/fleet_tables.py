"""The rows of the fleet report's tables."""

from itertools import accumulate
from typing import Any

import numpy as np
import polars as pl

from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.models import Turbine, YieldModel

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
_INTERVAL_ROWS = 6


def described(fleet: Fleet) -> pl.DataFrame:
    """The regression's turbines, with their lines scaled so that all sizes compare."""
    return fleet.kept.with_columns(
        response_pct=100 * pl.col("slope") / pl.col("gaep_kwh"),
        intercept_pct=100 * pl.col("intercept") / pl.col("gaep_kwh"),
    )


def fleet_tables(fleet: Fleet) -> dict[str, Any]:
    turbines = described(fleet)
    speeds_ms = np.linspace(*fleet.speed_range_ms, _INTERVAL_ROWS)
    gaep, low, high = YieldModel("fitted", Turbine(), fleet).interval(speeds_ms)
    published = YieldModel("published", Turbine()).interval(speeds_ms)[0]
    half_pct = 100 * (high - gaep) / np.where(gaep > 0, gaep, np.nan)
    left = accumulate(fleet.excluded.values(), int.__sub__, initial=len(fleet.per_turbine))
    return {
        "assets": next(left),
        "funnel": list(zip(fleet.excluded, fleet.excluded.values(), left, strict=True)),
        "quantities": QUANTITIES,
        "spread": {name: _five_numbers(turbines[name]) for name in QUANTITIES},
        "first_month": turbines["first_month"].min(),
        "last_month": turbines["last_month"].max(),
        "intervals": list(zip(speeds_ms, gaep, low, high, half_pct, published, strict=True)),
        "typical_half_kwh_m2": float(np.median(high - gaep)),
    }


def _five_numbers(values: pl.Series) -> list[float | None]:
    return [values.quantile(share, "linear") for share in (0, 0.1, 0.5, 0.9, 1)]
