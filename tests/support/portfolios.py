"""Small made-up sites of a portfolio, whose figures can be followed by hand."""

from types import SimpleNamespace

import numpy as np

from windyield.analysis.months import calendar_month
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.recorded import as_recorded
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.operating.results import WindHistory
from windyield.analysis.portfolio.snapshot import Budget, SiteSnapshot
from windyield.analysis.portfolio.wind import SiteWind
from windyield.analysis.site.uncertainty import horizons

JUNE = np.datetime64("2021-06")
NAN = np.nan


def months_until(last, count):
    return np.datetime64(last) - np.arange(count)[::-1]


def meter(net_kwh, last=JUNE, *, lost_kwh=NAN, curtailed_kwh=0, asset_id="T", **fields):
    """A net energy of NaN is a missing month. A loss of NaN is one that is not reported."""
    net, lost, curtailed = np.array(np.broadcast_arrays(net_kwh, lost_kwh, curtailed_kwh), float)
    record = MeterRecord(
        asset_id=asset_id,
        months=months_until(last, net.size),
        net_kwh=net,
        gross_kwh=np.where(net > 0, net + np.nan_to_num(lost) + curtailed, NAN),
        curtailed_kwh=curtailed,
        icing_kwh=np.zeros(net.size),
        downtime_reported=np.isfinite(lost),
        **fields,
    )
    return record.where(np.isfinite(net))


def history(indices, last=JUNE, usual_kwh=50):
    """A reference with these wind indices. By default all calendar months are alike."""
    months, usual_kwh = months_until(last, len(indices)), np.ones(12) * usual_kwh
    return WindHistory(months, indices * usual_kwh[calendar_month(months)], usual_kwh)


def wind(indices, last=JUNE, usual_kwh=50):
    return SiteWind({"ERA5": history(indices, last, usual_kwh)})


def estimate(p50_kwh=1200, terms=(), limitations=(), rate_pct=0):
    """As much of a site's result as a portfolio reads."""
    return SimpleNamespace(
        p50_kwh=p50_kwh,
        horizons=horizons(p50_kwh, terms, rate_pct),
        uncertainty=terms,
        losses=(),
        limitations=limitations,
    )


def assessment(record, **uses):
    """The record's months. `shortfall={index: possible_kwh}` gives a month another use."""
    months = [
        SimpleNamespace(
            month=month,
            net_kwh=kwh,
            adjusted_kwh=kwh,
            adjustment_kwh=0,
            use="normal",
            possible_kwh=9999,
        )
        for month, kwh in zip(record.months.tolist(), record.net_kwh.tolist(), strict=True)
    ]
    for use, possible in uses.items():
        for index, possible_kwh in possible.items():
            months[index].use, months[index].possible_kwh = use, possible_kwh
    return SimpleNamespace(months=months)


def site(*records, month=JUNE, budget_kwh=100, basis="given", name="Alder", **changes):
    """By default it is wholly owned, has normal wind, and is too young to assess."""
    fields = {
        "share": 1,
        "price_per_mwh": None,
        "currency": "",
        "wind": wind([1] * 24, month),
        "budgets": dict.fromkeys((2020, 2021), Budget(np.ones(12) * budget_kwh, basis)),
        "assessment": None,
        "estimate": None,
    }
    return SiteSnapshot(
        site_id=name.lower(),
        name=name,
        month=np.datetime64(month),
        recorded=[as_recorded(each) for each in records],
        whole_meters=MeterGrid(records),
        **fields | changes,
    )
