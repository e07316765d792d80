"""The calendar, for arrays of times or months."""

from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times

# Of each month from January 1970. The calendar repeats after 400 years.
_HOURS = np.diff(np.arange(4801).astype("datetime64[M]").astype("datetime64[h]")).astype(np.float64)
_MANY_TIMES = 2000


def month_of(times: Times) -> Times:
    """Many times to a day are converted by day, since NumPy's calendar is slow."""
    if times.size > _MANY_TIMES and times.dtype != "datetime64[M]":
        days = times.astype("datetime64[D]")
        first, last = days.min(), days.max()
        if last - first < np.timedelta64(times.size // 2, "D"):
            months = np.arange(first, last + 1).astype("datetime64[M]")
            return np.asarray(months[(days - first).view(np.int64)])
    return times.astype("datetime64[M]", copy=False)


def calendar_month(times: Times) -> Ints:
    """0 for January to 11 for December."""
    return month_of(times).view(np.int64) % 12


def year_of(times: Times) -> Ints:
    return month_of(times).view(np.int64) // 12 + 1970


def hour_of_day(times: Times) -> Ints:
    return times.astype("datetime64[h]").astype(np.int64) % 24


def hours_in(months: Times) -> Floats:
    return np.asarray(
        _HOURS[months.astype("datetime64[M]", copy=False).view(np.int64) % _HOURS.size]
    )


def as_date(month: np.datetime64) -> date:
    """Its first day."""
    return date.fromisoformat(str(month.astype("datetime64[D]")))
