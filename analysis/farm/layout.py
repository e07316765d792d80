"""The turbines of a layout, their spacing, and the checks of their positions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, num

# Wake models hold from about here, in diameters.
_MIN_SPACING = 2
# A gap this wide, and so many times the median spacing, suggests a mistyped position.
_WIDE_GAP_M, _WIDE_GAP_SPACINGS = 3000, 8
# Turbines with a wider gap between them are not one farm.
_MAX_GAP_M = 50_000


@dataclass(frozen=True, kw_only=True)
class LayoutTurbine:
    """One turbine of a layout: its position, size and power curve.

    `east_m` and `north_m` are from the farm's middle, with true north up.
    """

    turbine_id: str
    latitude: float
    longitude: float
    east_m: float
    north_m: float
    hub_height_m: float
    rotor_diameter_m: float
    curve_name: str
    curve: PowerCurve = field(repr=False)
    # Its mean speed over that of the mast or climate, at the same height, and the ratio's source.
    speed_ratio: float = 1.0
    ratio_source: str = "none"
    # At its hub, where an elevation map gives it one of its own. None takes the farm's.
    air_density_kg_m3: float | None = None
    # The day on which it began to run, if its table says.
    commissioned: date | None = None


def distances_m(some: Sequence[LayoutTurbine], others: Sequence[LayoutTurbine]) -> Floats:
    """Return the distance from each of `some` (rows) to each of `others` (columns)."""
    one, other = (np.array([t.east_m + 1j * t.north_m for t in each]) for each in (some, others))
    return np.asarray(np.abs(one[:, None] - other), np.float64)


def spacings(some: Sequence[LayoutTurbine], others: Sequence[LayoutTurbine]) -> Floats:
    """Return the distances in each pair's mean rotor diameter. Under 1, the rotors can touch."""
    one, other = (np.array([t.rotor_diameter_m for t in each]) for each in (some, others))
    return np.asarray(distances_m(some, others) / ((one[:, None] + other) / 2))


def check_spacing(turbines: Sequence[LayoutTurbine], file: str) -> Iterator[Limitation]:
    """Warn of turbines that stand very close together, or far from the rest.

    Overlapping rotors and a gap of over 50 km are errors, which name the layout's `file`.
    """
    if len(turbines) < 2:
        return
    apart = spacings(turbines, turbines) + np.diag(np.full(len(turbines), np.inf))
    one, other = (turbines[at] for at in divmod(int(apart.argmin()), len(turbines)))
    pair = f"{one.turbine_id} and {other.turbine_id}"
    if apart.min() < 1:
        raise WindyieldError(
            f"{file}: turbines {pair} are {num(distances_m([one], [other]).item())} m apart, so "
            "their rotors overlap. Correct their positions, and check that coordinates are in "
            "metres or degrees."
        )
    if apart.min() < _MIN_SPACING:
        yield limitation("close-turbines", pair=pair, spacing=num(apart.min(), 1))
    gaps_m, joined = _spanning_tree(distances_m(turbines, turbines))
    widest = int(gaps_m.argmax())
    wide_m = max(_WIDE_GAP_M, _WIDE_GAP_SPACINGS * float(np.median(gaps_m)))
    if gaps_m[widest] > min(wide_m, _MAX_GAP_M):
        stray = [turbines[at].turbine_id for at in joined[widest + 1 :]]
        group = stray[0] + (f" with {count(len(stray) - 1, 'other')}" if stray[1:] else "")
        distance = num(gaps_m[widest] / 1000, 1)
        if gaps_m[widest] > _MAX_GAP_M:
            raise WindyieldError(
                f"{file}: turbine {group} lies {distance} km from the rest. Correct its position, "
                "or make it a site of its own."
            )
        yield limitation("stray-turbine", turbine=group, distance=distance)


def _spanning_tree(apart_m: Floats) -> tuple[Floats, list[int]]:
    """Return the edge lengths of the minimum spanning tree, and the order in which turbines join.

    The tree grows from the most central turbine, so a stray group joins last.
    """
    joined = [int(apart_m.sum(axis=1).argmin())]
    nearest_m, gaps_m = apart_m[joined[0]].copy(), []
    while len(joined) < len(apart_m):
        nearest_m[joined] = np.inf
        joined.append(int(nearest_m.argmin()))
        gaps_m.append(nearest_m[joined[-1]])
        nearest_m = np.minimum(nearest_m, apart_m[joined[-1]])
    return np.array(gaps_m), joined
