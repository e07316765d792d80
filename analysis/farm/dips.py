"""Find a dip in a mast's wind towards a turbine. It takes no dates, sizes or wake model."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, product

import numpy as np

from windyield.analysis.directions import angle_difference, direction_of
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.farm.wake_evidence import SpeedRatios, measure_strengths

# Turbines between so many of their diameters from the mast can cause a dip that stands out.
_NEAREST, _FARTHEST = 0.5, 20
# The dips that are tried are bell curves: their spacing, standard deviations and usual depth.
_STEP_DEG, _WIDTHS_DEG, _DEPTH = 10, (8, 16, 32), 0.25
# Its size is checked against the directions that lie further from it than this.
_WIDE_DEG = 60
# A dip counts from so many standard deviations of what terrain does, and this share of the mean.
_LEAST_SIGMAS, _LEAST_PCT = 4.0, 1.0


@dataclass(frozen=True)
class Dip:
    """A sector in which a mast has less wind against a reference than terrain explains."""

    direction_deg: float
    turbine_ids: tuple[str, ...]
    # In % of the wind at its middle, and of the mast's mean speed.
    depth_pct: float
    mean_pct: float


def find_dip(
    ratios: SpeedRatios,
    turbines: Sequence[LayoutTurbine],
    mast_m: tuple[float, float],
    *,
    is_corrected: bool,
) -> Dip | None:
    """Return the clearest dip in the direction of any of these turbines, if there is one.

    `is_corrected` says that wakes have been taken out of the record.
    """
    east_m, north_m = (np.array([(x.east_m, x.north_m) for x in turbines]) - mast_m).T
    diameters = np.hypot(east_m, north_m) / [x.rotor_diameter_m for x in turbines]
    is_near = (diameters > _NEAREST) & (diameters <= _FARTHEST)
    bearings_deg = direction_of(east_m, north_m)
    centres_deg = np.unique(np.round(bearings_deg[is_near] / _STEP_DEG) * _STEP_DEG % 360)
    shapes = list(product(centres_deg.tolist(), _WIDTHS_DEG))
    log_shares = [
        -_DEPTH * np.exp(-((angle_difference(ratios.directions_deg, centre) / width) ** 2) / 2)
        for centre, width in shapes
    ]
    found = []
    strengths = measure_strengths(ratios, log_shares, each_alone=True)
    for (centre_deg, width_deg), x, each in zip(shapes, log_shares, strengths, strict=True):
        if (sigmas := each.estimate / each.variance**0.5) >= _LEAST_SIGMAS:
            is_there = is_near & (
                np.abs(angle_difference(bearings_deg, centre_deg)) <= 2 * width_deg
            )
            fitted_pct = 100 * np.average(np.expm1(-each.estimate * x), weights=ratios.mast_ms)
            # One bell curve can miss half of a farm's wakes. But a correction of the wrong shape
            # leaves a dip between two rises, and then the mean lacks nothing.
            least_pct = 0 if is_corrected else fitted_pct
            dip = Dip(
                centre_deg,
                tuple(turbine.turbine_id for turbine in compress(turbines, is_there)),
                -100 * float(np.expm1(-_DEPTH * each.estimate)),
                float(np.clip(_shortfall_pct(ratios, centre_deg), least_pct, 2 * fitted_pct)),
            )
            found += [(sigmas, dip)] if dip.mean_pct >= _LEAST_PCT else []
    return max(found, key=lambda each: each[0])[1] if found else None


def _shortfall_pct(ratios: SpeedRatios, centre_deg: float) -> float:
    """Return by how many % the mean rises if a wide sector is raised to the level of the rest."""
    is_rest = np.abs(angle_difference(ratios.directions_deg, centre_deg)) > _WIDE_DEG
    if not is_rest.any():
        return 0
    level = ratios.mast_ms[is_rest].sum() / ratios.free_ms[is_rest].sum()
    return 100 * float(level * ratios.free_ms.sum() / ratios.mast_ms.sum() - 1)
