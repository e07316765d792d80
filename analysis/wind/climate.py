"""The distribution of speed by season and by direction."""

from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.channels import Channel
from windyield.analysis.directions import sector_centres_deg, sector_of, spread_over_step
from windyield.analysis.months import calendar_month
from windyield.analysis.weibull import Weibull, WeibullMethod, fit_weibull
from windyield.analysis.wind.simulation import laplace_scale

SEASONS = ("winter", "spring", "summer", "autumn")
_QUARTERS = ("Dec–Feb", "Mar–May", "Jun–Aug", "Sep–Nov")
# The lower edges of the rose's speed classes.
ROSE_SPEEDS_MS = (0, 4, 8, 12, 16)


@dataclass(frozen=True)
class Season:
    """The speed statistics of one season."""

    months: str
    records: int
    mean_ms: float
    std_ms: float
    weibull: Weibull
    laplace_scale: float | None


@dataclass(frozen=True, kw_only=True)
class Sector:
    """The statistics of one direction sector.

    Shares are of the records that have a direction. Energy is the cube of the speed.
    """

    centre_deg: float
    records: int
    frequency_pct: float
    energy_pct: float
    mean_ms: float
    weibull: Weibull
    frequency_by_speed_pct: tuple[float, ...] = field(repr=False)


def standard_deviation(values: Floats) -> float:
    """Return the sample standard deviation, or NaN for a single value."""
    return float(values.std(ddof=1)) if values.size > 1 else np.nan


def _quarter(season: str, southern: bool) -> int:
    """Return a season's quarter of the year, from 0 for December to February."""
    return (SEASONS.index(season) + 2 * southern) % 4


def in_season(speed: Channel, season: str, southern: bool) -> Channel:
    """Return the records of one season, on the northern or the southern hemisphere."""
    return speed.where((calendar_month(speed.times) + 1) % 12 // 3 == _quarter(season, southern))


def by_season(speed: Channel, method: WeibullMethod, southern: bool) -> dict[str, Season]:
    """Compute the statistics of each season that has records."""
    parts = {season: in_season(speed, season, southern) for season in SEASONS}
    return {
        season: Season(
            _QUARTERS[_quarter(season, southern)],
            part.values.size,
            float(part.values.mean()),
            standard_deviation(part.values),
            fit_weibull(part.values, method),
            laplace_scale(part),
        )
        for season, part in parts.items()
        if part.values.size
    }


def by_sector(
    speeds_ms: Floats, directions_deg: Floats, sectors: int, method: WeibullMethod = "empirical"
) -> tuple[Sector, ...]:
    """Compute the wind rose. It is empty if no record has a direction, and a calm has none."""
    known = np.isfinite(directions_deg) & (speeds_ms > 0)
    if not known.any():
        return ()
    speeds_ms, numbers = (
        speeds_ms[known],
        sector_of(spread_over_step(directions_deg[known]), sectors),
    )
    cubes = float(np.sum(speeds_ms**3)) or np.nan
    rose = []
    for number, centre_deg in enumerate(sector_centres_deg(sectors).tolist()):
        part = speeds_ms[numbers == number]
        counts = np.histogram(part, (*ROSE_SPEEDS_MS, np.inf))[0]
        rose.append(
            Sector(
                centre_deg=centre_deg,
                records=part.size,
                frequency_pct=100 * part.size / speeds_ms.size,
                energy_pct=100 * float(np.sum(part**3)) / cubes,
                mean_ms=float(part.mean()) if part.size else np.nan,
                weibull=fit_weibull(part, method),
                frequency_by_speed_pct=tuple((100 * counts / speeds_ms.size).tolist()),
            )
        )
    return tuple(rose)
