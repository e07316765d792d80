"""A monthly meter that stood for a whole month, beside two that ran."""

from dataclasses import replace

import numpy as np
from pytest import approx

from support.accounts_by_hand import account
from support.meters import WIND, readings
from support.operating import month, record
from windyield.analysis.operating.assessment import OperatingOptions
from windyield.analysis.operating.metering import Metering
from windyield.analysis.portfolio.portfolio import MeteredEstimator, Portfolio, PortfolioSite
from windyield.analysis.site.assumptions import SiteAssumptions


def test_the_availability_has_the_loss_that_the_variance_has():
    rows = readings()
    stood = np.zeros(rows.shape, dtype=bool)
    stood[0, -1] = True
    records, accounts = [], {}
    for name, kwh, is_down in zip("ABC", rows, stood, strict=True):
        net_kwh = kwh * ~is_down
        read = record(net_kwh, np.where(is_down, np.nan, kwh))
        records.append(replace(read, asset_id=name, downtime_reported=np.ones(kwh.size, bool)))
        accounts[name] = account(
            name,
            net_kwh,
            lost_kwh=is_down * kwh / 2,
            stopped_h=744 * is_down,
            energy_is_scada=False,
            losses_are_scada=False,
        )
    metering = Metering(accounts, None)
    site = PortfolioSite(
        site_id="s",
        name="s",
        records=records,
        references=[WIND],
        estimator=MeteredEstimator(
            "s", SiteAssumptions(), OperatingOptions(draws=100), (), metering
        ),
        metering=metering,
    )
    result = Portfolio("fund", "Fund", [site]).report(month("2020-12"))
    made_kwh, lost_kwh = rows[1:, -1].sum(), -result.month.downtime_kwh
    assert lost_kwh == approx(rows[0, -1], rel=0.1)
    assert result.availability["month"].energy_pct == approx(100 * made_kwh / (made_kwh + lost_kwh))
