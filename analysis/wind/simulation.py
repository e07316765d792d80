"""Mathiasson's (2015) wind model: V = VB·(1 + C), a Weibull base with Laplace noise."""

import math
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.channels import SECOND, Channel
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.weibull import Weibull
from windyield.common.result import Result

STEP_S = 600
STEPS_PER_CYCLE = 1440
BASES_PER_CYCLE = 10
CYCLE_S = STEP_S * STEPS_PER_CYCLE
# Changes relative to a slower speed would dominate the scale.
_MIN_SPEED_MS = 1.0
_MIN_BLOCK_COVERAGE = 0.9
MIN_PAIRS = 30


@dataclass(frozen=True)
class Spread:
    """The mean, standard deviation and extremes of some speeds, or their means over cycles."""

    mean_ms: float
    std_ms: float
    max_ms: float
    min_ms: float

    @classmethod
    def of(cls, rows: Floats) -> Self:
        """Average rows of mean, standard deviation, maximum and minimum."""
        return cls(*rows.reshape(-1, 4).mean(axis=0).tolist())


@dataclass(frozen=True)
class Validation:
    """The statistics of the measurements: as a whole, and in blocks as long as a cycle."""

    whole: Spread
    blocks: int
    block_means: Spread | None
    per_block: Floats = field(repr=False)


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """Simulated 10-minute wind speeds, in cycles of ten days, with the model's parameters.

    `mean_ms`, `std_ms`, `max_ms` and `min_ms` are means over the cycles.
    """

    weibull: Weibull
    laplace_scale: float
    cycles: int
    seed: int
    mean_ms: float
    std_ms: float
    max_ms: float
    min_ms: float
    measured: Validation | None
    # One row a cycle: its speeds, and its mean, standard deviation, maximum and minimum.
    speeds_ms: Floats = field(repr=False)
    per_cycle: Floats = field(repr=False)
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()

    def series(self) -> pl.DataFrame:
        """Return the speeds with one row a step: `cycle` from 1, `minute` in it, and `speed_ms`."""
        cycle, step = np.divmod(np.arange(self.speeds_ms.size, dtype=np.int32), STEPS_PER_CYCLE)
        speeds_ms = self.speeds_ms.ravel().round(3)
        return pl.DataFrame(
            {"cycle": cycle + 1, "minute": step * STEP_S // 60, "speed_ms": speeds_ms}
        )


def relative_changes(speed: Channel) -> Floats:
    """Return g = (V(n) − V(n+1))/V(n) for each two records with no gap between them."""
    now, then = speed.values[:-1], speed.values[1:]
    usable = (speed.ends[:-1] == speed.times[1:]) & (now >= _MIN_SPEED_MS)
    return np.asarray(1 - then[usable] / now[usable])


def laplace_scale(speed: Channel) -> float | None:
    """Estimate the scale of the Laplace noise as σ(g)/√2, from the relative changes g."""
    changes = relative_changes(speed)
    return float(changes.std(ddof=1)) / math.sqrt(2) if changes.size > 1 else None


def simulate(
    weibull: Weibull, scale: float, cycles: int, seed: int, like: Channel | None = None
) -> Simulation:
    """Simulate cycles of ten days, drawing a new base speed each day.

    More cycles leave the first ones as they were. `like` is a measured series to compare with.
    """
    for_bases, for_noise = np.random.default_rng(seed).spawn(2)
    speeds = for_noise.laplace(
        1, scale, (cycles, BASES_PER_CYCLE, STEPS_PER_CYCLE // BASES_PER_CYCLE)
    )
    speeds *= weibull.quantile(for_bases.random((cycles, BASES_PER_CYCLE, 1)))
    speeds_ms = np.maximum(speeds, 0, out=speeds).reshape(cycles, STEPS_PER_CYCLE)
    per_cycle = _statistics(speeds_ms)
    return Simulation(
        weibull,
        scale,
        cycles,
        seed,
        **vars(Spread.of(per_cycle)),
        measured=_validation(like) if like else None,
        speeds_ms=speeds_ms,
        per_cycle=per_cycle,
        limitations=(limitation("simulation-roughness"),),
    )


def simulate_like(
    name: str, speed: Channel, weibull: Weibull, cycles: int, seed: int
) -> Simulation | None:
    """Simulate with the noise fitted to measurements. None if they are too few, or never vary."""
    if relative_changes(speed).size < MIN_PAIRS or math.isnan(weibull.k):
        return None
    result = simulate(weibull, laplace_scale(speed) or 0, cycles, seed, speed)
    if (step_s := float(np.median(speed.interval_s))) == STEP_S:
        return result
    coarse = limitation("simulation-step", series=name, minutes=f"{step_s / 60:g}")
    return with_limitations(result, [coarse])


def _statistics(speeds_ms: Floats) -> Floats:
    """Return the mean, standard deviation, maximum and minimum along the last axis."""
    columns = speeds_ms.mean(-1), speeds_ms.std(-1, ddof=1), speeds_ms.max(-1), speeds_ms.min(-1)
    return np.stack(columns, axis=-1)


def _validation(speed: Channel) -> Validation:
    """Summarise the measurements, and their blocks of ten days that are 90% covered."""
    block = (speed.times - speed.times[0]) // (CYCLE_S * SECOND)
    cuts = np.flatnonzero(np.diff(block)) + 1
    parts = zip(np.split(speed.values, cuts), np.split(speed.interval_s, cuts), strict=True)
    per_block = np.array(
        [
            _statistics(speeds_ms)
            for speeds_ms, interval_s in parts
            if speeds_ms.size > 1 and interval_s.sum() >= _MIN_BLOCK_COVERAGE * CYCLE_S
        ]
    ).reshape(-1, 4)
    block_means = Spread.of(per_block) if per_block.size else None
    return Validation(Spread.of(_statistics(speed.values)), len(per_block), block_means, per_block)
