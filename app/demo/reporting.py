"""Simulate the owners' monthly reports, with gaps, mistakes and late corrections."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.random import Generator

from windyield.analysis.arrays import Floats, Ints, Times
from windyield.demo.turbines import DemoFleet


@dataclass(frozen=True)
class ReportedSeries:
    """One reported quantity, by turbine and month.

    The `first` value is published for `delay` months, and is then replaced by the `final` one.
    """

    months: Times
    first: Floats
    final: Floats
    delay: Ints

    def as_of(self, month: np.datetime64) -> Floats:
        """Return the table as it was published when `month` was the latest. A blank is NaN."""
        age = (month - self.months).astype(np.int64)
        return np.where(age >= self.delay, self.final, self.first)[:, age >= 0]


@dataclass(frozen=True)
class OwnerReports:
    """What the owners report: their turbines' properties, monthly energy and downtime."""

    properties: pl.DataFrame
    energy_kwh: ReportedSeries
    downtime_h: ReportedSeries


def make_reports(rng: Generator, fleet: DemoFleet) -> OwnerReports:
    """Add gaps and mistakes to the fleet's true figures.

    The first turbine gets no lasting fault, except for one month that is never reported.
    """
    count = fleet.turbines.height
    energy, downtime = fleet.net_kwh.copy(), fleet.downtime_h.copy()
    lost = rng.random(energy.shape) < 0.004
    lost[0] = np.arange(fleet.months.size) == 15
    energy[lost] = downtime[lost] = np.nan

    # Each fault strikes its share of the turbines, and at least one.
    turbines = iter(1 + rng.permutation(count - 1))
    no_downtime, negative, no_rotor, in_watts = (
        [next(turbines) for _ in range(int(np.ceil(share * count)))]
        for share in (0.12, 0.01, 0.02, 0.005)
    )
    downtime[no_downtime] = np.nan
    downtime[negative, -15] = -24
    row = pl.int_range(pl.len())
    properties = fleet.turbines.with_columns(
        rotor_diameter_m=pl.when(~row.is_in(no_rotor)).then("rotor_diameter_m"),
        rated_kw=pl.col("rated_kw") * pl.when(row.is_in(in_watts)).then(1000).otherwise(1),
    )
    return OwnerReports(
        properties,
        _with_late_corrections(rng, fleet.months, energy),
        _with_late_corrections(rng, fleet.months, downtime),
    )


def _with_late_corrections(rng: Generator, months: Times, final: Floats) -> ReportedSeries:
    """Make 2% of the values missing at first and 2% wrong, each for one to four months."""
    chance = rng.random(final.shape)
    wrong = (final * rng.uniform(0.6, 1.2, final.shape)).round()
    first = np.select([chance < 0.02, chance < 0.04], [np.full_like(final, np.nan), wrong], final)
    return ReportedSeries(months, first, final, rng.integers(1, 5, final.shape))
