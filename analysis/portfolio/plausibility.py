"""Tests a site's readings and its months in the owner's report, whatever may be wrong with them."""

from collections.abc import Iterator

import numpy as np

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.months import calendar_month, hours_in
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.portfolio.snapshot import SiteSnapshot
from windyield.analysis.statistics import running_median
from windyield.common.wording import energy, months_named

# With no rating, a month gives at most this many times the best level that the meter has kept up.
_MOST_OF_BEST = 4
# More than this share of readings above the rating shows that the rating is what is wrong.
_RARE_SHARE = 0.25
_MIN_MONTHS = 12
# A month's energy and losses over its P50 in that wind, in addition to this share of a mean month.
_MOST_OF_WIND, _MARGIN = 1.5, 0.25


def without_impossible_readings(record: MeterRecord) -> tuple[MeterRecord, list[Limitation]]:
    """Set aside readings that the asset can neither have made nor have drawn from the grid.

    A reading may also hold the energy of the empty months before it, and the first one a year's.
    """
    net_kwh = record.net_kwh
    with_output = np.where(net_kwh > 0, record.months, record.months[0] - 1)
    spans = (record.months[1:] - np.maximum.accumulate(with_output)[:-1]).astype(int)
    power_kw = net_kwh / hours_in(record.months) / np.append(12, spans)
    if record.rated_kw and (power_kw > record.rated_kw).mean() <= _RARE_SHARE:
        most_kw = record.rated_kw
    elif (net_kwh > 0).sum() >= _MIN_MONTHS:
        most_kw = _MOST_OF_BEST * running_median(power_kw[net_kwh > 0], 2).max()
    else:
        return record, []
    is_impossible = (power_kw > most_kw) | (power_kw < -most_kw / 20)
    if not is_impossible.any() or is_impossible.all():
        return record, []
    warning = limitation(
        "impossible-readings",
        asset=record.asset_id,
        months=months_named(record.months[is_impossible].tolist()),
        energy=energy(max(net_kwh[is_impossible].tolist(), key=abs)),
    )
    return record.where(~is_impossible), [warning]


def check_months(site: SiteSnapshot) -> Iterator[Limitation]:
    """Warn of months whose energy and losses together are more than the wind could have given."""
    if not site.estimate:
        return
    p50_kwh = site.p50_kwh
    by_wind_kwh = p50_kwh * site.wind.monthly_shares[calendar_month(site.months)]
    most_kwh = _MOST_OF_WIND * by_wind_kwh * site.wind.index(site.months) + _MARGIN * p50_kwh / 12
    lost_kwh = (site.meter_downtime_kwh + site.meter_curtailed_kwh).sum(axis=0)
    is_beyond = (site.actual_kwh + lost_kwh > most_kwh) & ~site.is_lumped.any(axis=0)
    if months := site.months[is_beyond].tolist():
        yield limitation("beyond-the-wind", site=site.name, months=months_named(months))
