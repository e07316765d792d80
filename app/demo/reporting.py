"""How the turbines' owners report: late, wrongly, or not at all, and corrected months later."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.random import Generator

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.demo.turbines import Fleet


@dataclass(frozen=True)
class Reported:
    """One quantity by turbine and month. `first` stands for `delay` months, then `final`."""

    months: Times
    first: Floats
    final: Floats
    delay: Ints

    def as_of(self, month: np.datetime64) -> Floats:
        """The table as published when `month` was the latest. A blank is NaN."""
        age = (month - self.months).astype(np.int64)
        return np.where(age >= self.delay, self.final, self.first)[:, age >= 0]


@dataclass(frozen=True)
class Reports:
    properties: pl.DataFrame
    energy_kwh: Reported
    downtime_h: Reported


def make_reports(rng: Generator, fleet: Fleet) -> Reports:
    """The first turbine keeps good books, but for one month that it never reported."""
    count = fleet.turbines.height
    energy, downtime = fleet.net_kwh.copy(), fleet.downtime_h.copy()
    lost = rng.random(energy.shape) < 0.004
    lost[0] = np.arange(fleet.months.size) == 15
    energy[lost] = downtime[lost] = np.nan

    # Each fault strikes its share of the turbines, and at least one.
    turbines = iter(1 + rng.permutation(count - 1))
    silent, negative, no_rotor, in_watts = (
        [next(turbines) for _ in range(int(np.ceil(share * count)))]
        for share in (0.12, 0.01, 0.02, 0.005)
    )
    downtime[silent] = np.nan
    downtime[negative, -15] = -24
    row = pl.int_range(pl.len())
    properties = fleet.turbines.with_columns(
        rotor_diameter_m=pl.when(~row.is_in(no_rotor)).then("rotor_diameter_m"),
        rated_kw=pl.col("rated_kw") * pl.when(row.is_in(in_watts)).then(1000).otherwise(1),
    )
    return Reports(
        properties, _published(rng, fleet.months, energy), _published(rng, fleet.months, downtime)
    )


def _published(rng: Generator, months: Times, final: Floats) -> Reported:
    chance = rng.random(final.shape)
    wrong = (final * rng.uniform(0.6, 1.2, final.shape)).round()
    first = np.select([chance < 0.02, chance < 0.04], [np.full_like(final, np.nan), wrong], final)
    return Reported(months, first, final, rng.integers(1, 5, final.shape))
