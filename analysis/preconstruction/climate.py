"""A site with no mast: a wind climate from a file, its uncertainty, and what built farms say."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.site.variability import variability, yearly_wind_terms
from windyield.analysis.weibull import Weibull
from windyield.analysis.wind.density import AirDensity
from windyield.analysis.wind.frequencies import EDGES_MS, SectorWind

ClimateKind = Literal["frequency table", "atlas", "Weibull table"]
# What built farms at sea lack of an atlas estimate. docs/validation/farms.md derives it.
SHORTFALL_PCT = 8.0
# The seas that those farms stand in: south, north, west and east.
_TESTED_SEAS_DEG = (48, 62, -12, 30)
# In % of speed. An atlas on land describes flat ground of one roughness.
_ATLAS_AT_SEA_PCT, _ATLAS_ON_LAND_PCT, _UNKNOWN_ORIGIN_PCT = 3.0, 10.0, 6.0
_ASSUMED_YEARS = 10


@dataclass(frozen=True)
class Climate:
    """The wind at `height_m`. `lift` gives the speed at another height over that one."""

    file: str
    kind: ClimateKind
    height_m: float
    sectors: list[SectorWind] = field(repr=False)
    lift: Callable[[float], float] = field(repr=False)
    place: tuple[float, float] | None = None
    roughness_m: float | None = None
    # The exponent of `lift`, where it is not the file's own profile.
    shear_exponent: float | None = None


@dataclass(frozen=True)
class ClimateSector:
    centre_deg: float
    frequency_pct: float
    mean_ms: float
    energy_pct: float


@dataclass(frozen=True)
class ClimateAssessment:
    """The details of a site with a climate.

    Speeds are at the hub, and the energy is one turbine's.
    """

    climate: Climate
    hub_mean_ms: float
    sectors: tuple[ClimateSector, ...]
    air_density: AirDensity
    power_curve: PowerCurve
    energy_kwh: float
    # The % of net energy that 1% of speed is worth.
    sensitivity: float


def weibull_sectors(
    centres_deg: Floats, frequencies: Floats, a_ms: Floats, k: Floats
) -> list[SectorWind]:
    fits = (Weibull(a or 1, shape or 2) for a, shape in zip(a_ms.tolist(), k.tolist(), strict=True))
    return [
        SectorWind(float(centre), float(share), fit.cdf(EDGES_MS))
        for centre, share, fit in zip(centres_deg, frequencies, fits, strict=True)
    ]


def histogram_sectors(
    centres_deg: Floats, frequencies: Floats, upper_edges_ms: Floats, shares: Floats
) -> list[SectorWind]:
    """Speeds are spread evenly over each bin."""
    return [
        SectorWind(
            float(centre), float(share), np.interp(EDGES_MS, [0, *upper_edges_ms], [0, *below])
        )
        for centre, share, below in zip(
            centres_deg, frequencies, shares.cumsum(axis=0).T, strict=True
        )
    ]


def log_weights(levels: Floats, level: float) -> Floats:
    """Weights that interpolate in the logarithm, and go on straight beyond the ends."""
    if levels.size == 1:
        return np.ones(1)
    # Water's roughness is written as 0.
    logs, wanted = np.log(np.maximum(levels, 2e-4)), np.log(max(level, 2e-4))
    upper = int(np.clip(np.searchsorted(logs, wanted), 1, levels.size - 1))
    weights = np.zeros(levels.size)
    weights[upper] = (wanted - logs[upper - 1]) / (logs[upper] - logs[upper - 1])
    weights[upper - 1] = 1 - weights[upper]
    return weights


def is_in_tested_seas(latitude: float, longitude: float) -> bool:
    south, north, west, east = _TESTED_SEAS_DEG
    return south <= latitude <= north and west <= longitude <= east


def shortfall_loss() -> Loss:
    note = (
        "What built farms in northern Europe’s seas lack of such an estimate: generic power "
        "curves, "
        "the atlas’s bias, long outages and grid curtailment."
    )
    return Loss("atlas_shortfall", SHORTFALL_PCT, "generic", note)


def climate_terms(climate: Climate, is_offshore: bool) -> Iterator[Term]:
    """In % of speed."""
    size, note = _UNKNOWN_ORIGIN_PCT, "A climate whose instruments and years are not known here."
    if climate.kind == "atlas":
        size = _ATLAS_AT_SEA_PCT if is_offshore else _ATLAS_ON_LAND_PCT
        note = "An atlas at sea." if is_offshore else "An atlas for flat ground of one roughness."
    yield make_term(
        "wind-climate",
        size,
        "generic",
        f"{note} Nothing was measured for this report.",
    )


def climate_wind_terms(sensitivity: float) -> tuple[Term, Term]:
    """Return the generic inter-annual variability, and what it leaves unknown of the mean."""
    note = f"A climate has no single years. It is taken to be the mean of {_ASSUMED_YEARS}."
    return yearly_wind_terms(variability([], sensitivity), note, _ASSUMED_YEARS)
