"""What a wake model says that the neighbours take from the wind at a mast."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import compress

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.analysis.directions import direction_of, sector_of
from windyield.analysis.farm.energy import SOLVED_SPEEDS_MS, FarmWind, farm_inflow
from windyield.analysis.farm.layout import LayoutTurbine
from windyield.analysis.wakes.flow import waked_speeds
from windyield.analysis.wakes.model import WakeModel
from windyield.analysis.wind.frequencies import DIRECTIONS_DEG, smooth_over_directions

# Seen from the mast, neighbours with a wider gap between them are tested apart.
_GROUP_GAP_DEG = 30
# A turbine this near, in its own diameters, carries the anemometer or stands in the mast's place.
_SAME_PLACE = 0.5
# No model holds just behind a rotor, where it can take the whole wind.
_LEAST_SHARE = 0.4
_ANEMOMETER_DIAMETER_M = 1.0


@dataclass(frozen=True)
class MastWakes:
    """The wakes of one group of neighbours at a mast, as ln(waked speed / free speed)."""

    turbines: Sequence[LayoutTurbine]
    # The months in which more of the turbines began to run. The stages lie between them.
    stage_starts: Times
    # By height: the free speeds there, and the table by stage, direction and free speed.
    free_ms: dict[float, Floats]
    log_shares: dict[float, Floats]

    def of_records(self, height_m: float, times: Times, directions_deg: Floats) -> Floats:
        """Return a row for each record, by free speed. It is 0 where there is no direction."""
        stages = np.searchsorted(self.stage_starts, times, side="right")
        rows = self.log_shares[height_m][stages, sector_of(directions_deg, DIRECTIONS_DEG.size)]
        return np.asarray(rows * np.isfinite(directions_deg)[:, None])


def neighbour_groups(
    neighbours: Sequence[LayoutTurbine], mast_m: tuple[float, float]
) -> list[list[LayoutTurbine]]:
    """Group the neighbours by their bearing from the mast, since a record can tell those apart."""
    east_m, north_m = (np.array([(x.east_m, x.north_m) for x in neighbours]) - mast_m).T
    is_apart = np.hypot(east_m, north_m) > [_SAME_PLACE * x.rotor_diameter_m for x in neighbours]
    bearings_deg = direction_of(east_m, north_m)[is_apart]
    order, apart = np.argsort(bearings_deg), list(compress(neighbours, is_apart))
    ordered_deg = bearings_deg[order]
    is_first = np.diff(ordered_deg, prepend=ordered_deg[-1:] - 360) > _GROUP_GAP_DEG
    # The group that spans north takes the last number and the first.
    numbers: Ints = np.cumsum(is_first) % max(is_first.sum(), 1)
    return [[apart[at] for at in np.sort(order[numbers == each])] for each in np.unique(numbers)]


def wakes_at_mast(
    turbines: Sequence[LayoutTurbine],
    mast_m: tuple[float, float],
    heights_m: Sequence[float],
    first_day: date,
    wind: FarmWind,
    model: WakeModel,
) -> MastWakes:
    """Solve some neighbours' wakes at each height of a mast whose record begins on `first_day`.

    A turbine counts from the first of the month that is nearest to its date, or else throughout.
    """
    days = np.array([x.commissioned or date.min for x in turbines], "datetime64[D]")
    starts = (days + 16).astype("datetime64[M]")
    stage_starts = np.unique(starts[starts > np.datetime64(first_day, "M")])
    solved_ms = SOLVED_SPEEDS_MS / np.mean([wind.speed_factor(each) for each in turbines])
    # To the solver, an anemometer is a small rotor with no thrust.
    cups = [
        replace(
            turbines[0],
            east_m=mast_m[0],
            north_m=mast_m[1],
            hub_height_m=height_m,
            rotor_diameter_m=_ANEMOMETER_DIAMETER_M,
            speed_ratio=1.0,
        )
        for height_m in heights_m
    ]
    tables = []
    for latest in (np.datetime64(first_day, "M"), *stage_starts):
        farm = farm_inflow([*cups, *compress(turbines, starts <= latest)], wind, solved_ms)
        farm.thrusts[: len(cups)] = 0
        shares = (waked_speeds(farm, DIRECTIONS_DEG, model) / farm.free_ms)[:, : len(cups)]
        tables.append(np.log(smooth_over_directions(shares.clip(_LEAST_SHARE, 1))))
    return MastWakes(
        turbines,
        stage_starts,
        {height_m: solved_ms * wind.lift(height_m) for height_m in heights_m},
        dict(zip(heights_m, np.moveaxis(np.array(tables), 2, 0), strict=True)),
    )


def interpolate_rows(speeds_ms: Floats, axes_ms: Floats, rows: Floats) -> Floats:
    """Read each row at its own speed. `axes_ms` rises, and is one row for all or a row for each."""
    axes_ms = np.broadcast_to(axes_ms, rows.shape)
    above = (axes_ms < speeds_ms[:, None]).sum(axis=1).clip(1, rows.shape[1] - 1)
    low, high = ((np.arange(above.size), at) for at in (above - 1, above))
    weights = (speeds_ms - axes_ms[low]) / np.maximum(axes_ms[high] - axes_ms[low], 1e-9)
    return np.asarray(rows[low] + (rows[high] - rows[low]) * weights.clip(0, 1))


def free_speeds(waked_ms: Floats, free_axis_ms: Floats, log_shares: Floats) -> Floats:
    """Return the free speed behind each waked one, given its row of `MastWakes.of_records`.

    At cut-in, a higher free speed can leave less wind. The lowest that fits is then taken.
    """
    waked_axes_ms = np.maximum.accumulate(free_axis_ms * np.exp(log_shares), axis=1)
    return np.asarray(waked_ms * np.exp(-interpolate_rows(waked_ms, waked_axes_ms, log_shares)))
