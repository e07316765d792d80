"""The calendar, for arrays of times or months."""

from datetime import date, datetime

import numpy as np

from windyield.analysis.arrays import Floats, Ints, Times


def month_of(times: Times) -> Times:
    """Return the month that each time falls in."""
    return times.astype("datetime64[M]", copy=False)


def calendar_month(times: Times) -> Ints:
    """Return each time's month of the year, from 0 for January to 11 for December."""
    return month_of(times).view(np.int64) % 12


def year_of(times: Times) -> Ints:
    """Return the calendar year of each time."""
    return month_of(times).view(np.int64) // 12 + 1970


def hour_of_day(times: Times) -> Ints:
    """Return the hour of each time, from 0 to 23."""
    return times.astype("datetime64[h]").astype(np.int64) % 24


def hours_in(months: Times) -> Floats:
    """Return the number of hours in each month."""
    starts = month_of(months)
    return np.asarray((starts + 1).astype("datetime64[h]") - starts, dtype=np.float64)


def as_datetime(time: np.datetime64) -> datetime:
    """Convert a NumPy time to Python's."""
    moment: datetime = time.astype("datetime64[us]").item()
    return moment


def as_date(month: np.datetime64) -> date:
    """Return the first day of a month as a Python date."""
    return date.fromisoformat(str(month.astype("datetime64[D]")))
