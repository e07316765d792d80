"""A made-up asset whose true long-term energy is known."""

from dataclasses import replace
from functools import cache

import numpy as np

from windyield.analysis.months import hours_in
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.model import fit_asset
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex

MONTHS = np.arange("2001-01", "2021-01", dtype="datetime64[M]")
# With the same wind in two years of equal length, residuals of these signs cancel in each calendar
# month. They leave any regression exact, and adjacent months have opposite signs.
TWO_YEARS = np.arange("2017-01", "2019-01", dtype="datetime64[M]")
CANCELLING_SIGNS = np.array([1.0, -1.0] * 6 + [-1.0, 1.0] * 6)


def month(text):
    return np.datetime64(text, "M")


def months_from(first, count):
    return month(first) + np.arange(count)


def index(level, months=MONTHS, name="node", **fields):
    level = np.full(months.size, level, dtype=float)
    return MonthlyIndex(station_id=name, months=months, level=level, **fields)


def reference(seed=1, name="node"):
    rng = np.random.default_rng(seed)
    season = 0.25 * np.cos(np.arange(MONTHS.size) * np.pi / 6)
    return index(1 + season + rng.uniform(-0.3, 0.3, MONTHS.size), name=name)


def repeating_reference():
    """The same twelve levels in every year. They are no sine wave, and their mean is 1."""
    return index(np.tile([1.3, 0.9, 1.2, 0.8, 1.0, 0.7, 0.9, 0.8, 1.1, 1.0, 1.2, 1.1], 20))


def up_to(wind, month):
    return wind.where(wind.months < np.datetime64(month))


def true_kwh(wind, months=None):
    """Power is 1,200 kW for each unit of the reference, less 200."""
    energy_kwh = (1200 * wind.level - 200) * hours_in(wind.months)
    return energy_kwh if months is None else energy_kwh[np.isin(wind.months, months)]


def true_long_term_kwh(wind):
    return true_kwh(wind)[-180:].sum() / 15


def record(net_kwh, gross_kwh=None, months=None, commissioned=None, **fields):
    """The last months of 2020. NaN is a missing month; downtime is reported if gross is given."""
    net = np.asarray(net_kwh, dtype=float)
    plain = MeterRecord(
        asset_id="T1",
        months=MONTHS[-net.size :] if months is None else months,
        net_kwh=net,
        gross_kwh=np.where(net > 0, net if gross_kwh is None else gross_kwh, np.nan),
        curtailed_kwh=np.zeros(net.size),
        icing_kwh=np.zeros(net.size),
        downtime_reported=np.full(net.size, gross_kwh is not None),
        commissioned=commissioned and np.datetime64(commissioned),
    )
    arrays = {name: np.array(value) for name, value in fields.items() if isinstance(value, list)}
    return replace(plain, **fields | arrays).where(~np.isnan(net))


def _exact_inputs():
    wind = replace(reference(), density_corrected=True)
    gross_kwh = true_kwh(wind)[-36:]
    return record(gross_kwh, gross_kwh), [wind]


@cache
def exact_model():
    """Three years with no loss and no scatter, for tests to `replace` the parts that they need."""
    return fit_asset(*_exact_inputs(), 100, 0)


@cache
def exact_result():
    """The estimate from the same three years."""
    return estimate_energy(*_exact_inputs(), 100)


def severities(limitations):
    """The severity of each code."""
    return {each.code: each.severity for each in limitations}


def text_of(limitations, code):
    return " ".join(each.text for each in limitations if each.code == code)
