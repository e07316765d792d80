"""Keeps a meter's losses in step with its corrected readings, and sets aside impossible ones."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import limitation
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.records import MeterRecord
from windyield.common.wording import energy, months_named

# No month's wind gives this many times the best month of a year or more.
_BEST_MONTH_TIMES, _MIN_MONTHS = 2, 12


def with_net(
    record: MeterRecord, net_kwh: Floats, correct_loss: Callable[[Floats], Floats]
) -> MeterRecord:
    """Return the record with other net energies, and the gross energies that follow from them.

    `correct_loss` is applied to each column of lost energy, which may or may not share the fault.
    A month whose new energy is NaN is left out.
    """
    before_kwh = record.net_kwh + record.curtailed_kwh
    curtailed_kwh, icing_kwh = correct_loss(record.curtailed_kwh), record.icing_kwh
    gross_kwh = net_kwh + curtailed_kwh
    if record.losses_are_shares:
        factors = gross_kwh / np.where(before_kwh > 0, before_kwh, np.inf)
        gross_kwh, icing_kwh = record.gross_kwh * factors, icing_kwh * factors
    else:
        lost_kwh = np.nan_to_num(record.gross_kwh - before_kwh).clip(0)
        gross_kwh = np.where(np.isnan(record.gross_kwh), np.nan, gross_kwh + correct_loss(lost_kwh))
    corrected = replace(
        record,
        net_kwh=net_kwh,
        gross_kwh=np.where(gross_kwh > 0, gross_kwh, np.nan),
        curtailed_kwh=curtailed_kwh,
        icing_kwh=icing_kwh,
    )
    return corrected.where(np.isfinite(net_kwh))


def without_impossible_losses(record: MeterRecord) -> tuple[MeterRecord, list[MeterFault]]:
    """Set aside the reported losses of months in which they exceed what any wind could give."""
    net_kwh = record.net_kwh
    ceiling_kwh = _BEST_MONTH_TIMES * net_kwh.max()
    is_impossible = np.fmax(record.gross_kwh, record.curtailed_kwh) > ceiling_kwh
    if not is_impossible.any() or (net_kwh > 0).sum() < _MIN_MONTHS:
        return record, []
    warning = limitation(
        "impossible-losses",
        asset=record.asset_id,
        months=months_named(record.months[is_impossible].tolist()),
        best=energy(float(net_kwh.max())),
    )
    corrected = replace(
        record,
        gross_kwh=np.where(is_impossible, np.where(net_kwh > 0, net_kwh, np.nan), record.gross_kwh),
        curtailed_kwh=record.curtailed_kwh * ~is_impossible,
        icing_kwh=record.icing_kwh * ~is_impossible,
        downtime_reported=record.downtime_reported & ~is_impossible,
    )
    return corrected, [MeterFault(warning)]
