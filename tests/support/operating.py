"""A made-up asset whose true long-term energy is known."""

import numpy as np

from windyield.analysis.months import hours_in
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex

MONTHS = np.arange("2001-01", "2021-01", dtype="datetime64[M]")


def reference(seed=1, name="node"):
    rng = np.random.default_rng(seed)
    season = 0.25 * np.cos(np.arange(MONTHS.size) * np.pi / 6)
    level = 1 + season + rng.uniform(-0.3, 0.3, MONTHS.size)
    return MonthlyIndex(station_id=name, months=MONTHS, level=level)


def up_to(wind, month):
    return wind.where(wind.months < np.datetime64(month))


def true_kwh(wind):
    """Power is 1,200 kW for each unit of the reference, less 200."""
    return (1200 * wind.level - 200) * hours_in(wind.months)


def true_long_term_kwh(wind):
    return true_kwh(wind)[-180:].sum() / 15


def record(net_kwh, gross_kwh=None, months=None, commissioned=None):
    """The last months of 2020. NaN is a missing month; downtime is reported if gross is given."""
    net = np.asarray(net_kwh, dtype=float)
    gross = np.where(net > 0, net if gross_kwh is None else gross_kwh, np.nan)
    months = MONTHS[-net.size :] if months is None else months
    reported = np.full(net.size, gross_kwh is not None)
    return MeterRecord(
        asset_id="T1",
        months=months,
        net_kwh=net,
        gross_kwh=gross,
        curtailed_kwh=np.zeros(net.size),
        icing_kwh=np.zeros(net.size),
        downtime_reported=reported,
        commissioned=commissioned and np.datetime64(commissioned),
    ).where(~np.isnan(net))
