"""Choose the shear, air density and turbulence of a site: as given, else measured, else generic."""

from dataclasses import replace

import numpy as np

from windyield.analysis.air import standard_density
from windyield.analysis.arrays import Floats
from windyield.analysis.preconstruction.assessment import DensitySource
from windyield.analysis.preconstruction.energy import GENERIC_ALPHA, ShearExtrapolation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.wind.density import AirDensity, assumed_density
from windyield.analysis.wind.frequencies import SPEEDS_MS
from windyield.analysis.wind.shear import Shear, log_law_alpha
from windyield.analysis.wind.turbulence import MIN_RECORDS_IN_BIN, TurbulenceBin

# How far arctic or tropical air is from the standard atmosphere's density.
_USUAL_DENSITY_GAP_PCT = 8
_TURBULENCE_ON_LAND, _TURBULENCE_AT_SEA = 0.10, 0.06
_TURBULENCE_RANGE = (0.02, 0.4)
# Below this a cup's turbulence says little, and no turbine runs.
_LEAST_TURBULENCE_SPEED_MS = 3


def choose_extrapolation(
    site: PlannedSite, from_m: float, shear: Shear | None
) -> ShearExtrapolation:
    """Choose how the wind is taken from the anemometer's height to the hub."""
    generic = ShearExtrapolation(
        from_m=from_m,
        to_m=site.hub_height_m,
        alpha=GENERIC_ALPHA,
        basis="generic",
        displacement_m=site.displacement_m,
    )
    if site.shear_exponent is not None:
        return replace(generic, alpha=site.shear_exponent, basis="given")
    if shear is None:
        return generic
    between_m = shear.levels[0].height_m, shear.levels[-1].height_m
    measured = replace(generic, alpha=shear.alpha, basis="measured", measured_between_m=between_m)
    # Over forest the exponent falls with height, and a power law would overrate the hub's wind.
    alpha = log_law_alpha(shear, from_m, site.hub_height_m) if shear.displacement_m else None
    return measured if alpha is None else replace(measured, alpha=alpha, law="log")


def choose_density(
    site: PlannedSite, elevation_m: float | None, measured: AirDensity | None = None
) -> tuple[AirDensity, DensitySource]:
    """Choose the air density at the hub, and say where it comes from."""
    if site.air_density_kg_m3:
        return AirDensity(site.air_density_kg_m3, "the site’s settings"), "given"
    if measured and measured.monthly_kg_m3:
        return measured, "measured"
    # One season's air can be 4% off the year's, which is worse than knowing only the elevation.
    if elevation_m is not None:
        return assumed_density(elevation_m, site.hub_height_m), "elevation"
    if measured:
        return measured, "part of a year"
    return assumed_density(None, site.hub_height_m), "sea level"


def odd_density_pct(density: AirDensity, elevation_m: float | None, hub_height_m: float) -> float:
    """Return by how many % a density exceeds the standard atmosphere's; 0 if that is usual."""
    if elevation_m is None:
        return 0.0
    above_pct = 100 * (density.mean_kg_m3 / standard_density(elevation_m + hub_height_m) - 1)
    return above_pct if abs(above_pct) > _USUAL_DENSITY_GAP_PCT else 0.0


def choose_turbulence(
    site: PlannedSite, measured: tuple[TurbulenceBin, ...] = (), hub_speed_factor: float = 1
) -> tuple[Floats, str]:
    """Choose the turbulence intensity at the hub for each of `SPEEDS_MS`, and give its basis."""
    if site.turbulence_pct:
        return np.full(SPEEDS_MS.size, site.turbulence_pct / 100), "given"
    bins = [
        each
        for each in measured
        if each.records >= MIN_RECORDS_IN_BIN and each.speed_ms >= _LEAST_TURBULENCE_SPEED_MS
    ]
    if bins:
        at_mast = np.interp(SPEEDS_MS, [x.speed_ms for x in bins], [x.mean for x in bins])
        # The standard deviation hardly changes with height, while the mean rises.
        return np.clip(at_mast / hub_speed_factor, *_TURBULENCE_RANGE), "measured"
    generic = _TURBULENCE_AT_SEA if site.offshore else _TURBULENCE_ON_LAND
    return np.full(SPEEDS_MS.size, generic), "generic"
