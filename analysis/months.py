"""The calendar, for arrays of times or months."""

from datetime import date

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times

# Of each month from January 1970. The calendar repeats after 400 years.
_HOURS = np.diff(np.arange(4801).astype("datetime64[M]").astype("datetime64[h]")).astype(np.float64)


def calendar_month(times: Times) -> Ints:
    """0 for January to 11 for December."""
    return times.astype("datetime64[M]", copy=False).view(np.int64) % 12


def year_of(times: Times) -> Ints:
    return times.astype("datetime64[Y]").astype(np.int64) + 1970


def hour_of_day(times: Times) -> Ints:
    return times.astype("datetime64[h]").astype(np.int64) % 24


def hours_in(months: Times) -> Floats:
    return np.asarray(
        _HOURS[months.astype("datetime64[M]", copy=False).view(np.int64) % _HOURS.size]
    )


def as_date(month: np.datetime64) -> date:
    """Its first day."""
    return date.fromisoformat(str(month.astype("datetime64[D]")))
