"""Series of mean wind on one regular timeline, so that pairing by time is pairing by row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.directions import unit_vectors
from windyield.analysis.months import calendar_month, hour_of_day, year_of
from windyield.analysis.power_curve import HOURS_PER_YEAR

Period = Literal["hour", "day", "month"]
# Sums are kept for quarters of a month, called weeks, so that whole months can be added up.
WEEKS_PER_MONTH = 4
# The share of a campaign or a year that must have data.
MIN_COVERAGE = 0.9
_DTYPES = {"hour": "datetime64[h]", "day": "datetime64[D]", "month": "datetime64[M]"}
_RATED_MS = 13.0
_PERIODS_PER_YEAR = {"hour": HOURS_PER_YEAR, "day": HOURS_PER_YEAR / 24, "month": 12}


def index_power(speeds_ms: Floats) -> Floats:
    """Return P(u) = min(u, 13)², the stand-in for a turbine's power (Svensson 2012)."""
    return np.minimum(speeds_ms, _RATED_MS) ** 2


@dataclass(frozen=True)
class Timeline:
    """Every hour, day or month of a run of whole calendar months."""

    first_month: np.datetime64
    last_month: np.datetime64
    period: Period

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle without the cached arrays, which a worker process can rebuild."""
        return Timeline, (self.first_month, self.last_month, self.period)

    @property
    def periods_per_year(self) -> float:
        """The number of rows in a mean year."""
        return _PERIODS_PER_YEAR[self.period]

    @cached_property
    def months(self) -> Times:
        """Every month from the first to the last."""
        return np.arange(self.first_month, self.last_month + 1)

    @cached_property
    def month_edges(self) -> Ints:
        """The first row of each month, and last the number of rows."""
        starts = np.arange(self.first_month, self.last_month + 2).astype(_DTYPES[self.period])
        return np.asarray(starts - starts[0], dtype=np.int64)

    @cached_property
    def month_lengths(self) -> Ints:
        """The number of rows in each month."""
        return np.diff(self.month_edges)

    @cached_property
    def starts(self) -> Times:
        """The time at which each row starts."""
        return np.arange(self.first_month, self.last_month + 1, dtype=_DTYPES[self.period])

    @cached_property
    def month_of_row(self) -> Ints:
        """Each row's month, counted from the first."""
        return np.repeat(np.arange(len(self.months)), self.month_lengths)

    @cached_property
    def week_of_row(self) -> Ints:
        """Each row's quarter of a month, counted from the first."""
        month = self.month_of_row
        into_month = np.arange(len(month)) - self.month_edges[month]
        week: Ints = into_month * WEEKS_PER_MONTH // self.month_lengths[month]
        return month * WEEKS_PER_MONTH + week

    @cached_property
    def hour_of_row(self) -> Ints:
        """Each row's hour of the day."""
        return hour_of_day(self.starts)

    @cached_property
    def daily_waves(self) -> Floats:
        """The cosine and sine of each row's time of day."""
        angles = self.hour_of_row * np.pi / 12
        return np.array([np.cos(angles), np.sin(angles)])

    @cached_property
    def calendar_months(self) -> Ints:
        """Each month's place in the year, from 0 for January."""
        return calendar_month(self.months)

    @cached_property
    def years(self) -> Ints:
        """Each month's year."""
        return year_of(self.months)

    def rows_of(self, months: Bools) -> Bools:
        """Turn a selection of months into a selection of rows."""
        return np.repeat(months, self.month_lengths)

    def monthly_sums(self, values: Floats | Bools) -> Floats:
        """Sum the rows of each month, along the last axis. NaN adds nothing."""
        known = np.where(np.isnan(values), 0.0, values)
        return np.add.reduceat(known, self.month_edges[:-1], axis=-1)


@dataclass(frozen=True)
class PeriodMeans:
    """A series' hourly, daily or monthly means as they were read: in any order, with gaps."""

    name: str
    times: Times
    speeds_ms: Floats
    directions_deg: Floats
    title: str = ""
    # The reanalysis that it comes from, if that is known.
    source: str = ""


@dataclass(frozen=True, eq=False)
class Wind:
    """A series' speed and direction for each row of a timeline. NaN is missing."""

    name: str
    timeline: Timeline
    speeds_ms: Floats
    directions_deg: Floats
    title: str = ""
    # The reanalysis that it comes from, if that is known.
    source: str = ""

    @property
    def label(self) -> str:
        """The name to use in sentences. `name` is the one that commands take."""
        return self.title or self.name

    @property
    def nbytes(self) -> int:
        """The memory that its arrays take."""
        return self.speeds_ms.nbytes + self.directions_deg.nbytes

    @cached_property
    def known(self) -> Bools:
        """Whether each row has a speed."""
        return np.isfinite(self.speeds_ms)

    @cached_property
    def gaps(self) -> Ints:
        """The indices of the rows that have no speed."""
        return np.flatnonzero(~self.known)

    @cached_property
    def speeds_or_zero_ms(self) -> Floats:
        """The speeds, with 0 for missing ones."""
        return np.where(self.known, self.speeds_ms, 0) if self.gaps.size else self.speeds_ms

    @cached_property
    def bearings(self) -> NDArray[np.complex128]:
        """The directions as unit vectors north + i·east, and 0 for no direction."""
        return unit_vectors(self.directions_deg)

    @cached_property
    def monthly_counts(self) -> Floats:
        """The number of rows with a speed in each month."""
        return self.timeline.monthly_sums(self.known)

    @cached_property
    def monthly_totals_ms(self) -> Floats:
        """The sum of the speeds in each month."""
        return self.timeline.monthly_sums(self.speeds_ms)

    @cached_property
    def powers(self) -> Floats:
        """Each row's P(u), as `index_power` gives it."""
        return index_power(self.speeds_ms)

    @cached_property
    def monthly_powers(self) -> Floats:
        """The sum of P(u) in each month."""
        return self.timeline.monthly_sums(self.powers)

    @cached_property
    def monthly_power_gains(self) -> Floats:
        """Each month's sum of u·dP/du, which is 2P below rated speed and 0 above."""
        return self.timeline.monthly_sums(2 * self.powers * (self.speeds_ms < _RATED_MS))

    @cached_property
    def monthly_daily_waves_ms(self) -> Floats:
        """Each month's sums of u·cos and u·sin of the time of day, for the daily cycle."""
        return self.timeline.monthly_sums(self.timeline.daily_waves * self.speeds_ms)

    def as_means(self) -> PeriodMeans:
        """Return the rows that have a speed, without the timeline."""
        rows = self.known
        times = self.timeline.starts[rows]
        return PeriodMeans(
            self.name,
            times,
            self.speeds_ms[rows],
            self.directions_deg[rows],
            self.title,
            self.source,
        )

    def only(self, rows: Bools) -> "Wind":
        """Return the series with the speeds of all other rows made missing."""
        return replace(self, speeds_ms=np.where(rows, self.speeds_ms, np.nan))


def align(records: Sequence[PeriodMeans], period: Period, span: Times | None = None) -> list[Wind]:
    """Put records on one timeline: the months that `span` reaches, or that any record does."""
    if span is None:
        span = np.array([end for one in records for end in (one.times.min(), one.times.max())])
    months = span.astype("datetime64[M]")
    timeline = Timeline(months.min(), months.max(), period)
    return [_place_on(timeline, record) for record in records]


def _place_on(timeline: Timeline, record: PeriodMeans) -> Wind:
    starts = timeline.starts
    rows = (record.times.astype(starts.dtype) - starts[0]).astype(np.int64)
    inside = (rows >= 0) & (rows < len(starts))
    speeds, directions = np.full((2, len(starts)), np.nan)
    speeds[rows[inside]] = record.speeds_ms[inside]
    directions[rows[inside]] = record.directions_deg[inside]
    return Wind(record.name, timeline, speeds, directions, record.title, record.source)


def within(winds: Sequence[Wind], months: Bools) -> list[Wind]:
    """Put the winds on the shortest timeline that holds the selected months."""
    timeline = winds[0].timeline
    return align([wind.as_means() for wind in winds], timeline.period, timeline.months[months])
