"""Solves a farm's wakes for a table of directions and speeds, turbine by turbine downwind."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats, Ints
from windyield.analysis.wakes.model import Pairs, Rotors, Singles, WakeModel

# The speeds that `Field.thrusts` is given at.
THRUST_STEP_MS = 0.05
THRUST_SPEEDS_MS = np.arange(0, 60, THRUST_STEP_MS)
# Closer than this, in diameters, two turbines stand side by side.
_ABREAST = 1e-3
# Turbines times directions that are solved at once, so that the arrays stay in the cache.
_BATCH = 15_000


@dataclass(frozen=True)
class Field:
    """One row a turbine. `free_ms` and `turbulence` have a column for each speed that is solved."""

    east_m: Floats
    north_m: Floats
    hub_height_m: Floats
    rotor_diameter_m: Floats
    thrusts: Floats
    free_ms: Floats
    turbulence: Floats


def waked_speeds(field: Field, directions_deg: Floats, model: WakeModel) -> Singles:
    """The mean speed over each rotor, by direction, turbine and free speed."""
    batches = -(-directions_deg.size * field.east_m.size // _BATCH)
    parts = np.array_split(directions_deg, min(batches, directions_deg.size))
    return np.concatenate([_solve(field, np.radians(part)[:, None], model) for part in parts])


def _solve(field: Field, bearings: Floats, model: WakeModel) -> Singles:
    """Each step takes, in every direction at once, the next turbine from the front."""
    downwind_m = -field.east_m * np.sin(bearings) - field.north_m * np.cos(bearings)
    across_m = field.east_m * np.cos(bearings) - field.north_m * np.sin(bearings)
    order = np.argsort(downwind_m, axis=1, kind="stable")
    along, across = (
        np.take_along_axis(m, order, 1).astype(np.float32) for m in (downwind_m, across_m)
    )
    hub, diameter = (
        m[order].astype(np.float32) for m in (field.hub_height_m, field.rotor_diameter_m)
    )
    free_ms, ambient = field.free_ms.astype(np.float32), field.turbulence.astype(np.float32)
    directions, turbines = order.shape
    waked_ms = np.empty((directions, turbines, free_ms.shape[1]), np.float32)
    first_m, growth = np.empty_like(along), np.empty_like(along)
    shed: list[Singles] = []
    for place in range(turbines):
        own = order[:, place]
        speed_ms, added = free_ms[own], np.zeros_like(free_ms[own])
        behind_m = along[:, place, None] - along[:, :place]
        aside_m = np.abs(across[:, place, None] - across[:, :place])
        reach_m = first_m[:, :place] + growth[:, :place] * behind_m + diameter[:, place, None] / 2
        rows, sources = np.nonzero(
            (aside_m < reach_m) & (behind_m > _ABREAST * diameter[:, :place])
        )
        if rows.size:
            aside, own_hub, other_hub = aside_m[rows, sources], hub[rows, place], hub[rows, sources]
            lengths_m = (
                behind_m[rows, sources],
                np.hypot(aside, own_hub - other_hub),
                np.hypot(aside, own_hub + other_hub),
                diameter[rows, place] / 2,
            )
            pairs = Pairs(*((length / diameter[rows, sources])[:, None] for length in lengths_m))
            flat = rows * turbines + sources
            deficits, stirred = model.effect([each.take(flat, axis=0) for each in shed], pairs)
            starts = np.flatnonzero(np.diff(rows, prepend=-1))
            total, hit = np.add.reduceat(deficits, starts), rows[starts]
            speed_ms[hit] = np.maximum(
                speed_ms[hit] - (np.sqrt(total) if model.adds_squares else total), 0
            )
            if stirred is not None:
                added[hit] = np.maximum.reduceat(stirred, starts)
        waked_ms[np.arange(directions), own] = speed_ms
        thrust = _thrust(field.thrusts, own[:, None], speed_ms)
        wake = model.shed(Rotors(free_ms[own], speed_ms, thrust, ambient[own], added))
        shed = shed or [
            np.empty((directions * turbines, free_ms.shape[1]), np.float32) for _ in wake
        ]
        for store, values in zip(shed, wake, strict=True):
            store[place::turbines] = values
        first, growth[:, place] = model.reach(wake)
        first_m[:, place] = first * diameter[:, place]
    return waked_ms


def _thrust(thrusts: Floats, turbines: Ints, speeds_ms: Singles) -> Singles:
    steps = np.minimum(speeds_ms / THRUST_STEP_MS, THRUST_SPEEDS_MS.size - 2)
    below = steps.astype(np.intp)
    low = thrusts[turbines, below]
    return np.asarray(low + (thrusts[turbines, below + 1] - low) * (steps - below), np.float32)
