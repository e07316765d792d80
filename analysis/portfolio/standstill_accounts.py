"""Give a site's accounts the value that its budget variance puts on a meter's standstill.

An account knows only its own meter's earlier months. The site also knows that month's wind.
"""

from dataclasses import replace

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.arrays import Floats
from windyield.analysis.operating.recorded import values_at
from windyield.analysis.portfolio.snapshot import SiteSnapshot
from windyield.analysis.scada.causes import CountsAs


def accounts_of(site: SiteSnapshot) -> list[AssetAccount]:
    """Return the accounts of the site's losses, with the standstills as its variance has them."""
    standstills_kwh = {
        record.asset_id: np.where(
            np.isnan(values_at(each.months, record.months, record.gross_kwh)), downtime_kwh, 0
        )
        for each in filter(None, (site, site.turbines))
        for record, downtime_kwh in zip(each.meters.records, each.meter_downtime_kwh, strict=True)
    }
    return [
        _with_losses(each, values_at(each.months, site.months, standstills_kwh[each.asset_id]))
        if each.asset_id in standstills_kwh
        else each
        for each in site.loss_accounts
    ]


def _with_losses(account: AssetAccount, lost_kwh: Floats) -> AssetAccount:
    """Replace the losses of the months that have one here, and share each among its causes."""
    is_new = (lost_kwh > 0) & (account.stopped_h > 0)
    power_kw = lost_kwh / np.where(is_new, account.stopped_h, np.nan)
    by_month_kw = dict(zip(account.months[is_new].tolist(), power_kw[is_new].tolist(), strict=True))
    return replace(
        account,
        lost_kwh=np.where(is_new, lost_kwh, account.lost_kwh),
        excused_kwh=np.where(is_new, account.excused_h * power_kw, account.excused_kwh),
        causes=tuple(
            replace(each, lost_kwh=each.stopped_h * by_month_kw[each.month])
            if each.month in by_month_kw and each.counts_as == CountsAs.DOWNTIME
            else each
            for each in account.causes
        ),
    )
