"""A wind climate: the distribution of speed and direction, from a frequency table or an atlas."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.directions import sector_centres_deg
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.energy import GENERIC_ALPHA, power_law_factor
from windyield.analysis.weibull import Weibull
from windyield.analysis.wind.density import AirDensity
from windyield.analysis.wind.frequencies import EDGES_MS, SectorWind

ClimateKind = Literal["frequency table", "atlas", "Weibull table"]
_ALPHA_AT_SEA = 0.1
# Atlases write this as 0.
_ROUGHNESS_OF_WATER_M = 2e-4


@dataclass(frozen=True, kw_only=True)
class Climate:
    """The wind by sector at `height_m`, as a file gives it."""

    file: str
    kind: ClimateKind
    height_m: float
    sectors: list[SectorWind] = field(repr=False)
    # From a height in metres, the mean speed there over that at `height_m`.
    lift: Callable[[float], float] = field(repr=False)
    # Latitude and longitude.
    place: tuple[float, float] | None = None
    roughness_m: float | None = None
    # The exponent of `lift`, where that is not the file's own profile.
    shear_exponent: float | None = None
    # Whether the file gives no height, so that the hub's is taken.
    is_height_assumed: bool = False

    @property
    def is_over_flat_ground(self) -> bool:
        """Whether this is the wind without the hills, and so not that at its own position."""
        return self.kind == "atlas"

    def mean_ms(self, height_m: float) -> float:
        """Return the mean speed at a height."""
        return sum(each.frequency * each.mean_ms for each in self.sectors) * self.lift(height_m)


@dataclass(frozen=True)
class ClimateSector:
    """A sector's share of the time and of the energy, and its mean speed at the hub."""

    centre_deg: float
    frequency_pct: float
    mean_ms: float
    energy_pct: float


@dataclass(frozen=True, kw_only=True)
class ClimateAssessment:
    """The details of a site with a climate: one turbine's wind at the hub, and its energy."""

    climate: Climate
    hub_mean_ms: float
    sectors: tuple[ClimateSector, ...]
    air_density: AirDensity
    power_curve: PowerCurve
    energy_kwh: float
    # The % of energy that 1% of speed is worth.
    sensitivity: float


class GeneralisedAtlas(Protocol):
    """An atlas's wind over flat ground, for several roughnesses and heights."""

    @property
    def place(self) -> tuple[float, float] | None: ...
    @property
    def roughnesses_m(self) -> Floats: ...
    @property
    def heights_m(self) -> Floats: ...
    @property
    def frequencies(self) -> Floats:
        """By roughness and sector."""

    @property
    def a_ms(self) -> Floats:
        """Weibull A by roughness, height and sector."""

    @property
    def k(self) -> Floats:
        """Weibull k by roughness, height and sector."""


def one_height_climate(
    file: str,
    kind: ClimateKind,
    height_m: float,
    sectors: list[SectorWind],
    *,
    place: tuple[float, float] | None = None,
    shear_exponent: float | None = None,
    displacement_m: float = 0,
    is_offshore: bool = False,
    is_height_assumed: bool = False,
) -> Climate:
    """Make the climate of a table that has one height. The power law gives the others."""
    generic = _ALPHA_AT_SEA if is_offshore else GENERIC_ALPHA
    alpha = generic if shear_exponent is None else shear_exponent
    return Climate(
        file=file,
        kind=kind,
        height_m=height_m,
        sectors=sectors,
        lift=lambda to_m: power_law_factor(height_m, to_m, alpha, displacement_m),
        place=place,
        shear_exponent=alpha,
        is_height_assumed=is_height_assumed,
    )


def atlas_climate(
    file: str,
    atlas: GeneralisedAtlas,
    hub_height_m: float,
    roughness_m: float,
    displacement_m: float = 0,
) -> Climate:
    """Interpolate an atlas to the hub's height and the site's roughness, in their logarithms."""
    by_roughness = log_weights(atlas.roughnesses_m, roughness_m)

    def sectors(height_m: float) -> list[SectorWind]:
        by_height = log_weights(atlas.heights_m, height_m - displacement_m)
        a_ms, k = (
            np.einsum("r,h,rhs->s", by_roughness, by_height, each) for each in (atlas.a_ms, atlas.k)
        )
        frequencies = by_roughness @ atlas.frequencies
        return weibull_sectors(sector_centres_deg(a_ms.size), frequencies, a_ms, k)

    # A plain dictionary, since `functools.cache` cannot be sent to the process that draws a report.
    means_ms: dict[float, float] = {}

    def mean_ms(height_m: float) -> float:
        if height_m not in means_ms:
            means_ms[height_m] = sum(each.frequency * each.mean_ms for each in sectors(height_m))
        return means_ms[height_m]

    return Climate(
        file=file,
        kind="atlas",
        height_m=hub_height_m,
        sectors=sectors(hub_height_m),
        lift=lambda to_m: mean_ms(to_m) / mean_ms(hub_height_m),
        place=atlas.place,
        roughness_m=roughness_m,
    )


def weibull_sectors(
    centres_deg: Floats, frequencies: Floats, a_ms: Floats, k: Floats
) -> list[SectorWind]:
    """Make each sector's distribution from its Weibull A and k. An empty sector has zeros."""
    fits = (Weibull(a or 1, shape or 2) for a, shape in zip(a_ms.tolist(), k.tolist(), strict=True))
    return [
        SectorWind(float(centre), float(share), fit.cdf(EDGES_MS))
        for centre, share, fit in zip(centres_deg, frequencies, fits, strict=True)
    ]


def histogram_sectors(
    centres_deg: Floats, frequencies: Floats, upper_edges_ms: Floats, shares: Floats
) -> list[SectorWind]:
    """Make each sector's distribution from a histogram, with speeds spread evenly over each bin."""
    return [
        SectorWind(
            float(centre), float(share), np.interp(EDGES_MS, [0, *upper_edges_ms], [0, *below])
        )
        for centre, share, below in zip(
            centres_deg, frequencies, shares.cumsum(axis=0).T, strict=True
        )
    ]


def log_weights(levels: Floats, level: float) -> Floats:
    """Return the weights that interpolate in the logarithm of `levels`, or extrapolate beyond."""
    if levels.size == 1:
        return np.ones(1)
    logs = np.log(np.maximum(levels, _ROUGHNESS_OF_WATER_M))
    wanted = np.log(max(level, _ROUGHNESS_OF_WATER_M))
    upper = int(np.clip(np.searchsorted(logs, wanted), 1, levels.size - 1))
    weights = np.zeros(levels.size)
    weights[upper] = (wanted - logs[upper - 1]) / (logs[upper] - logs[upper - 1])
    weights[upper - 1] = 1 - weights[upper]
    return weights
