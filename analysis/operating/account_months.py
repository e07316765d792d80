"""Whole months for a long-term estimate, from an account that SCADA or a status log explains."""

from dataclasses import replace

import numpy as np

from windyield.analysis.accounts.account import AssetAccount
from windyield.analysis.arrays import divide
from windyield.analysis.operating.records import MeterRecord
from windyield.common.wording import listed

# The share of a month in which the turbine's state must be known.
_MIN_COVERAGE = 0.9 - 1e-9
# A month with usable records or logged stops for less than this share tells nothing.
_MIN_RECORDED = 0.5
# A meter tells nothing of the wind in a month in which more than this share was lost.
_MOST_STOPPED = 0.8


def with_account(record: MeterRecord, account: AssetAccount) -> MeterRecord:
    """Take a record's energy and losses from its account, where those do not come from a meter.

    A likely outage is downtime. Any other gap gets what its wind could have given, less the
    month's share of losses. A month of SCADA with too few usable records is dropped.
    """
    findings, account = account.findings, account.within(record.months)
    is_scada, hours = account.energy_is_scada, account.hours
    is_explained = account.losses_are_scada | account.losses_are_logged
    recorded = account.coverage_pct / 100 + account.logged_outage_h / hours
    coverage = np.minimum(recorded + account.likely_outage_h / hours, 1)
    known = np.minimum((account.known_h + account.likely_outage_h) / hours, 1)
    has_losses = is_explained & ((known >= _MIN_COVERAGE) | account.losses_are_reported)
    has_losses &= np.isfinite(account.lost_kwh)

    lost_kwh = np.nan_to_num(account.lost_kwh) + account.likely_outage_kwh
    settled_kwh = account.energy_kwh + account.curtailed_kwh + lost_kwh
    filled_kwh = account.unrecorded_kwh - account.likely_outage_kwh
    factors = np.nan_to_num(1 + divide(filled_kwh, settled_kwh.clip(0)), nan=1)
    # Beside a full reading, the losses are scaled up by time.
    loss_factors = np.where(is_scada | ~account.losses_are_scada, factors, 1 / known.clip(0.9))
    is_taken = is_scada | is_explained
    net_kwh = np.where(is_taken, account.energy_kwh * factors, record.net_kwh)
    curtailed_kwh = np.where(is_taken, account.curtailed_kwh * factors, record.curtailed_kwh)
    # What SCADA shows includes the stops for ice.
    icing_kwh = record.icing_kwh * ~(has_losses & account.losses_are_scada)
    gross_kwh = net_kwh + curtailed_kwh + icing_kwh + lost_kwh * loss_factors
    metered_kwh = record.gross_kwh + net_kwh - record.net_kwh + curtailed_kwh - record.curtailed_kwh
    gross_kwh = np.where(has_losses & (gross_kwh > 0), gross_kwh, metered_kwh)
    is_mostly_lost = lost_kwh + curtailed_kwh > _MOST_STOPPED * gross_kwh
    gross_kwh[account.losses_are_logged & ~account.losses_are_reported & is_mostly_lost] = np.nan

    shares = zip(record.months[is_scada].tolist(), coverage[is_scada].tolist(), strict=True)
    is_estimated = has_losses & ~account.losses_are_reported
    is_logged = account.losses_are_logged & ~record.downtime_reported
    sources = {"SCADA": account.losses_are_scada, "status log": is_logged}
    is_usable = ~is_scada | ((coverage >= _MIN_COVERAGE) & (recorded >= _MIN_RECORDED))
    all_kwh, scada_kwh = (float(np.nansum(net_kwh[is_usable & x])) for x in (True, is_scada))
    whole = replace(
        record,
        net_kwh=net_kwh,
        gross_kwh=gross_kwh,
        curtailed_kwh=curtailed_kwh,
        icing_kwh=icing_kwh,
        downtime_reported=record.downtime_reported | has_losses,
        losses_are_shares=record.losses_are_shares and not account.losses_are_scada.any(),
        covered={x: share for x, share in {**record.covered, **dict(shares)}.items() if share < 1},
        estimated_from=listed(x for x, used in sources.items() if (used & is_estimated).any()),
        scada_share=scada_kwh / all_kwh if all_kwh > 0 else float(is_scada.any()),
    )
    return replace(whole.where(is_usable), findings=findings)
