"""A planned site, its turbines and its winds, simple enough to work out by hand."""

import numpy as np

from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.results import ModelLoss, Wakes
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.energy import ShearExtrapolation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.wind.shear import Level, Shear

# 100 kW for each m/s above 4, so the sensitivity at 8 m/s is 2.
CURVE = PowerCurve(np.array([4.0, 24.0]), np.array([0.0, 2000.0]), 1.225)


def site(**changes):
    plain = {
        "turbines": 1,
        "hub_height_m": 80,
        "rotor_diameter_m": 30,
        "latitude": 55,
        "longitude": 10,
    }
    return PlannedSite(**plain | changes)


def turbine(name, east_m=0.0, north_m=0.0, ratio=None, **changes):
    plain = {
        "turbine_id": name,
        "latitude": 55,
        "longitude": 10,
        "east_m": east_m,
        "north_m": north_m,
        "hub_height_m": 80,
        "rotor_diameter_m": 30,
        "curve_name": "line",
        "curve": CURVE,
        "speed_ratio": ratio or 1.0,
        "ratio_source": "layout" if ratio else "none",
    }
    return LayoutTurbine(**plain | changes)


def extrapolation(from_m, to_m, alpha=0.2, basis="given", **changes):
    return ShearExtrapolation(from_m=from_m, to_m=to_m, alpha=alpha, basis=basis, **changes)


def shear(speeds_ms, alpha=0.2, **changes):
    """A measured profile, from {height: mean speed}."""
    levels = tuple(Level(f"cup{height}", height, speed) for height, speed in speeds_ms.items())
    return Shear(
        alpha=alpha, records=1, levels=levels, alpha_by_sector=(), alpha_by_hour_utc=(), **changes
    )


def wakes(total_pct, models_pct, **changes):
    plain = {
        "model": "park2",
        "label": "Park2",
        "is_default": True,
        "internal_pct": total_pct,
        "external_pct": 0,
        "total_pct": total_pct,
        "models": tuple(ModelLoss("m", "M", each, 0, each) for each in models_pct),
        "by_direction": (),
        "wake_decay": 0.09,
        "turbulence_pct": 10,
        "turbulence_basis": "given",
        "generic_thrust": (),
        "neighbour_turbines": 0,
        "turbines": (),
        "neighbours": (),
    }
    return Wakes(**plain | changes)


def severities(limitations):
    return {each.code: each.severity for each in limitations}


def text_of(limitations, code):
    return next(each.text for each in limitations if each.code == code)


def sizes(terms):
    return {each.id: each.sigma_pct for each in terms}
