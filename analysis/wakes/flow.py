"""The wake solver: the speed at every rotor of a farm, for many directions and speeds at once."""

import math
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.wakes.model import Float32s, RotorInflow, TurbinePairs, WakeModel

# The speeds that `FarmInflow.thrusts` is given at.
_THRUST_STEP_MS = 0.05
THRUST_SPEEDS_MS = np.arange(0, 60, _THRUST_STEP_MS)
# A turbine less than this far downwind of another stands beside it, and is not in its wake.
_ABREAST_DIAMETERS = 1e-3
# Turbines times directions that are solved at once, so that the arrays stay in the CPU's cache.
_BATCH_SIZE = 15_000


@dataclass(frozen=True, kw_only=True)
class FarmInflow:
    """A farm's turbines and their free wind, with a row for each turbine.

    `thrusts` has a column for each of `THRUST_SPEEDS_MS`. `free_ms` and the ambient `turbulence`
    have one for each speed that is to be solved.
    """

    east_m: Floats
    north_m: Floats
    hub_height_m: Floats
    rotor_diameter_m: Floats
    thrusts: Floats
    free_ms: Floats
    turbulence: Floats


def waked_speeds(farm: FarmInflow, directions_deg: Floats, model: WakeModel) -> Float32s:
    """Return the mean speed over each rotor in m/s, by direction, turbine and free speed."""
    batches = math.ceil(directions_deg.size * farm.east_m.size / _BATCH_SIZE)
    parts = np.array_split(directions_deg, min(batches, directions_deg.size))
    return np.concatenate([_solve(farm, np.radians(part)[:, None], model) for part in parts])


def _solve(farm: FarmInflow, bearings: Floats, model: WakeModel) -> Float32s:
    """Solve a column of directions, in radians.

    Each step takes the next turbine from the front, in every direction at once. `rank` counts
    the turbines in that order.
    """
    downwind_m = -farm.east_m * np.sin(bearings) - farm.north_m * np.cos(bearings)
    crosswind_m = farm.east_m * np.cos(bearings) - farm.north_m * np.sin(bearings)
    order = np.argsort(downwind_m, axis=1, kind="stable")
    along_m, across_m = (
        np.take_along_axis(m, order, 1).astype(np.float32) for m in (downwind_m, crosswind_m)
    )
    hub_m, diameter_m = (
        m[order].astype(np.float32) for m in (farm.hub_height_m, farm.rotor_diameter_m)
    )
    free_ms, ambient = farm.free_ms.astype(np.float32), farm.turbulence.astype(np.float32)
    directions, turbines = order.shape
    speeds = free_ms.shape[1]
    waked_ms = np.empty((directions, turbines, speeds), np.float32)
    cone_radius_m, cone_slope = np.empty_like(along_m), np.empty_like(along_m)
    # The model's parameters of each wake so far, with a row for each direction and rank.
    wakes: list[Float32s] = []
    for rank in range(turbines):
        turbine = order[:, rank]
        speed_ms, added_turbulence = free_ms[turbine], np.zeros_like(free_ms[turbine])
        behind_m = along_m[:, rank, None] - along_m[:, :rank]
        aside_m = np.abs(across_m[:, rank, None] - across_m[:, :rank])
        cone_m = cone_radius_m[:, :rank] + cone_slope[:, :rank] * behind_m
        # Most pairs lie outside each other's wakes, and the model is spared those.
        rows, upwind = np.nonzero(
            (aside_m < cone_m + diameter_m[:, rank, None] / 2)
            & (behind_m > _ABREAST_DIAMETERS * diameter_m[:, :rank])
        )
        if rows.size:
            own_hub_m, upwind_hub_m = hub_m[rows, rank], hub_m[rows, upwind]
            lengths_m = (
                behind_m[rows, upwind],
                np.hypot(aside_m[rows, upwind], own_hub_m - upwind_hub_m),
                np.hypot(aside_m[rows, upwind], own_hub_m + upwind_hub_m),
                diameter_m[rows, rank] / 2,
            )
            pairs = TurbinePairs(*((m / diameter_m[rows, upwind])[:, None] for m in lengths_m))
            wake_rows = rows * turbines + upwind
            deficits, turbulence = model.deficits([x.take(wake_rows, axis=0) for x in wakes], pairs)
            starts = np.flatnonzero(np.diff(rows, prepend=-1))
            total, waked = np.add.reduceat(deficits, starts), rows[starts]
            deficit_ms = model.lost_ms(total, speed_ms[waked])
            speed_ms[waked] = np.maximum(speed_ms[waked] - deficit_ms, 0)
            if turbulence is not None:
                added_turbulence[waked] = np.maximum.reduceat(turbulence, starts)
        waked_ms[np.arange(directions), turbine] = speed_ms
        thrust = _interpolate_thrust(farm.thrusts, turbine[:, None], speed_ms)
        wake = model.wake_parameters(
            RotorInflow(speed_ms, thrust, ambient[turbine], added_turbulence)
        )
        wakes = wakes or [np.empty((directions * turbines, speeds), np.float32) for _ in wake]
        for stored, values in zip(wakes, wake, strict=True):
            stored[rank::turbines] = values
        cone_radius, cone_slope[:, rank] = model.envelope(wake)
        cone_radius_m[:, rank] = cone_radius * diameter_m[:, rank]
    return waked_ms


def _interpolate_thrust(thrusts: Floats, turbines: Ints, speeds_ms: Float32s) -> Float32s:
    """Read these turbines' thrust coefficients off their rows of `FarmInflow.thrusts`."""
    steps = np.minimum(speeds_ms / _THRUST_STEP_MS, THRUST_SPEEDS_MS.size - 2)
    below = steps.astype(np.intp)
    low = thrusts[turbines, below]
    return np.asarray(low + (thrusts[turbines, below + 1] - low) * (steps - below), np.float32)
