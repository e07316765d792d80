"""The turbines of a farm, and whether they can stand where they are said to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.common.errors import WindyieldError
from windyield.common.wording import count, num

# Wake models hold from about here, in diameters.
_CLOSEST = 2
# A gap this wide, and so many times the usual spacing, parts a layout. The widest is no one farm.
_FAR_M, _FAR_SPACINGS, _TOO_FAR_M = 3000, 8, 50_000


@dataclass(frozen=True)
class Turbine:
    """`east_m` and `north_m` are from the farm's middle, with true north up."""

    turbine_id: str
    latitude: float
    longitude: float
    east_m: float
    north_m: float
    hub_height_m: float
    rotor_diameter_m: float
    curve_name: str
    curve: PowerCurve = field(repr=False)
    # Its mean speed over that of the mast or climate, at the same height; and where that is from.
    speed_ratio: float = 1.0
    ratio_source: str = "none"


def distances_m(some: Sequence[Turbine], others: Sequence[Turbine]) -> Floats:
    one, other = (np.array([t.east_m + 1j * t.north_m for t in each]) for each in (some, others))
    return np.asarray(np.abs(one[:, None] - other), np.float64)


def spacings(some: Sequence[Turbine], others: Sequence[Turbine]) -> Floats:
    """Distances in the mean diameter of each pair. Under 1, the rotors can touch."""
    one, other = (np.array([t.rotor_diameter_m for t in each]) for each in (some, others))
    return np.asarray(distances_m(some, others) / ((one[:, None] + other) / 2))


def check_spacing(turbines: Sequence[Turbine], file: str) -> Iterator[Limitation]:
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
    if apart.min() < _CLOSEST:
        yield limitation("close-turbines", pair=pair, spacing=num(apart.min(), 1))
    gaps_m, joined = _spanning_tree(distances_m(turbines, turbines))
    widest = int(gaps_m.argmax())
    if gaps_m[widest] > min(max(_FAR_M, _FAR_SPACINGS * float(np.median(gaps_m))), _TOO_FAR_M):
        stray = [turbines[at].turbine_id for at in joined[widest + 1 :]]
        group = stray[0] + (f" with {count(len(stray) - 1, 'other')}" if stray[1:] else "")
        distance = num(gaps_m[widest] / 1000, 1)
        if gaps_m[widest] > _TOO_FAR_M:
            raise WindyieldError(
                f"{file}: turbine {group} lies {distance} km from the rest. Correct its position, "
                "or make it a site of its own."
            )
        yield limitation("stray-turbine", turbine=group, distance=distance)


def _spanning_tree(apart_m: Floats) -> tuple[Floats, list[int]]:
    """From the most central turbine, the steps that join the nearest next one, and their order."""
    joined = [int(apart_m.sum(axis=1).argmin())]
    nearest_m, gaps_m = apart_m[joined[0]].copy(), []
    while len(joined) < len(apart_m):
        nearest_m[joined] = np.inf
        joined.append(int(nearest_m.argmin()))
        gaps_m.append(nearest_m[joined[-1]])
        nearest_m = np.minimum(nearest_m, apart_m[joined[-1]])
    return np.array(gaps_m), joined
