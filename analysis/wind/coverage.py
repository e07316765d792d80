"""How much of each month was measured, and means that do not favour a season."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.channels import SECOND, Channel
from windyield.analysis.months import calendar_month, hours_in, month_of
from windyield.analysis.statistics import group_means


@dataclass(frozen=True)
class Month:
    """One month's coverage and mean speed.

    `coverage_pct` is of the whole month, also where the record starts or ends in it.
    """

    month: date
    records: int
    coverage_pct: float
    mean_ms: float


def _covered_s(channel: Channel) -> Floats:
    """Return the seconds that each record covers, less any overlap with the next."""
    until_next_s = np.append(np.diff(channel.times) / SECOND, np.inf)
    return np.asarray(np.minimum(channel.interval_s, until_next_s))


def coverage_pct(channel: Channel, start: np.datetime64, end: np.datetime64) -> float:
    """Return the share of the time from `start` until `end` that the records cover."""
    return 100 * float(_covered_s(channel).sum() / ((end - start) / SECOND))


def by_month(speed: Channel, start: np.datetime64, end: np.datetime64) -> tuple[Month, ...]:
    """Compute the coverage and mean of every month from `start` until `end`, empty ones too."""
    months = np.arange(start.astype("datetime64[M]"), (end - SECOND).astype("datetime64[M]") + 1)
    place = (month_of(speed.times) - months[0]).astype(np.int64)
    covered = np.bincount(place, _covered_s(speed), months.size) / (3600 * hours_in(months))
    columns = (
        months,
        np.bincount(place, minlength=months.size),
        100 * np.minimum(covered, 1),
        group_means(place, speed.values, months.size),
    )
    return tuple(Month(*row) for row in zip(*(each.tolist() for each in columns), strict=True))


def days_by_month_of_year(channel: Channel) -> Floats:
    """Return the days of data in each calendar month, January first."""
    return np.bincount(calendar_month(channel.times), _covered_s(channel), 12) / 86_400


def mean_of_months(channel: Channel) -> float | None:
    """Return the mean of monthly means, weighted by the months' days.

    It is None unless all twelve calendar months have data.
    """
    means = group_means(calendar_month(channel.times), channel.values, 12)
    if np.isnan(means).any():
        return None
    measured = np.unique(month_of(channel.times))
    lengths = group_means(calendar_month(measured), hours_in(measured), 12)
    return float(np.average(means, weights=lengths))
