"""Monthly gross energy from SCADA, for months whose lost energy is not reported."""

from dataclasses import replace

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.months import hours_in
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.states import classify_records

# The share of a month in which the turbine's state must be known.
_MIN_COVERAGE = 0.9


def with_scada_losses(
    record: MeterRecord, scada: TurbineRecords, is_unreported: Bools
) -> MeterRecord:
    """Estimate gross energy from the measured power curve, in the months that `is_unreported`.

    The record is returned unchanged if the SCADA data are too few for a power curve.
    """
    if (states := classify_records(scada)) is None:
        return record
    months, starts = np.unique(scada.months, return_index=True)
    row = np.searchsorted(months, record.months).clip(max=months.size - 1)
    lost_kwh = np.add.reduceat(states.lost_kwh, starts)[row]
    known_h = scada.hours * np.add.reduceat(states.is_known.astype(np.float64), starts)[row]
    is_wanted = is_unreported & (months[row] == record.months)
    return with_lost_energy(record, lost_kwh, np.where(is_wanted, known_h, 0))


def with_lost_energy(record: MeterRecord, lost_kwh: Floats, known_h: Floats) -> MeterRecord:
    """Set each month's gross energy from the energy that was lost in `known_h` of its hours.

    The loss is scaled up to the whole month. Months with under 90% coverage are left as they are.
    """
    coverage = known_h / hours_in(record.months)
    is_known = coverage >= _MIN_COVERAGE
    gross_kwh = record.net_kwh + record.curtailed_kwh + lost_kwh / coverage.clip(_MIN_COVERAGE, 1)
    return replace(
        record,
        gross_kwh=np.where(is_known & (gross_kwh > 0), gross_kwh, record.gross_kwh),
        # The estimate already includes stops for ice.
        icing_kwh=np.where(is_known, 0, record.icing_kwh),
        downtime_reported=record.downtime_reported | is_known,
        estimated_from="SCADA" if is_known.any() else "",
    )
