"""Check an elevation map against the ground levels that are known without it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.air import standard_altitude_m
from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation, limitation
from windyield.common.wording import num

_FOOT_M = 0.3048
# Trees and another datum explain this much.
_TOLERANCE_M = 50
# A smaller gap, from this size, counts if reading the map in feet leaves only this share of it.
_LEAST_GAP_FOR_FEET_M, _SHARE_LEFT_IN_FEET = 15, 0.25
# Climate moves the mean pressure by up to 18 hPa, and more on high ground that is warm or cold.
_BAROMETER_TOLERANCE_M, _BAROMETER_TOLERANCE_SHARE = 150, 0.06


@dataclass(frozen=True)
class KnownLevels:
    """What a site's other inputs say about the height of its ground above sea level."""

    # Of the site as a whole, and so of any of its places.
    site_m: float | None = None
    # The layout's, by turbine, and the station's own.
    turbines_m: Sequence[float | None] = ()
    origin_m: float | None = None
    # The mean at the origin, and the barometer's height above the ground.
    barometer: tuple[float, float] | None = None


def check_levels(
    known: KnownLevels, names: Sequence[str], mapped_m: Floats, *, is_unit_stated: bool
) -> Iterator[Limitation]:
    """Warn of each source whose levels contradict the map's.

    `names` and `mapped_m` are those of the turbines, and then of the origin if there is one.
    """
    may_be_feet = not is_unit_stated
    if known.site_m is not None:
        nearest_m, in_feet_m = (
            float(np.clip(known.site_m, each.min(), each.max()))
            for each in (mapped_m, mapped_m * _FOOT_M)
        )
        level = _Level("The site’s elevation is given as", known.site_m, nearest_m, in_feet_m)
        yield from _compare([level], may_be_feet)

    def at(index: int, source: str, given_m: float) -> _Level:
        here_m = float(mapped_m[index])
        return _Level(f"{source} puts {names[index]} at", given_m, here_m, here_m * _FOOT_M)

    listed = [at(i, "The layout", x) for i, x in enumerate(known.turbines_m) if x is not None]
    yield from _compare(listed, may_be_feet)
    if known.origin_m is not None:
        yield from _compare([at(-1, "Its own file", known.origin_m)], may_be_feet)
    if known.barometer:
        pressure_hpa, height_m = known.barometer
        level = at(-1, "The air pressure", round(standard_altitude_m(pressure_hpa) - height_m, -1))
        allowed_m = _BAROMETER_TOLERANCE_M + _BAROMETER_TOLERANCE_SHARE * level.given_m
        if level.gap_m > allowed_m:
            yield from _compare([level], may_be_feet, "terrain-elevation/barometer")


@dataclass(frozen=True)
class _Level:
    """A known level, the words that introduce it, and the map's level as read and if in feet."""

    source: str
    given_m: float
    mapped_m: float
    in_feet_m: float

    @property
    def gap_m(self) -> float:
        return abs(self.mapped_m - self.given_m)


def _compare(
    levels: Sequence[_Level], may_be_feet: bool, key: str = "terrain-elevation"
) -> Iterator[Limitation]:
    """Warn of the largest gap in one source's levels, and say if feet would explain them all."""
    if not levels:
        return
    worst = max(levels, key=lambda each: each.gap_m)
    left_m = max(abs(each.in_feet_m - each.given_m) for each in levels)
    values = {"source": worst.source, "given": num(worst.given_m), "mapped": num(worst.mapped_m)}
    fits_feet = may_be_feet and left_m < _SHARE_LEFT_IN_FEET * worst.gap_m
    if fits_feet and worst.gap_m > _LEAST_GAP_FOR_FEET_M:
        yield limitation("terrain-elevation/feet", **values)
    elif worst.gap_m > _TOLERANCE_M:
        yield limitation(key, **values)
