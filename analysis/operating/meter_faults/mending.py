"""Runs the checks that mend a farm's meters, before anything is worked out from them."""

from collections.abc import Callable, Sequence

from windyield.analysis.operating.meter_faults.counters import mend_counters
from windyield.analysis.operating.meter_faults.duplicates import mend_copies, mend_successors
from windyield.analysis.operating.meter_faults.findings import Mended, MeterFault
from windyield.analysis.operating.meter_faults.losses import without_impossible_losses
from windyield.analysis.operating.meter_faults.sums import mend_sums
from windyield.analysis.operating.meter_faults.units import mend_units
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex

# The limitations after which a meter's readings are no longer those that were loaded.
RESTATING_CODES = ("meter-counter", "meter-unit", "impossible-losses")


def mend_meters(records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]) -> Mended:
    """Return the meters with each month's energy in kWh and counted once, and what was found.

    Sound records come back as they are. Raise a ContradictionError if the unit cannot be told.
    """
    # Counters come first, since a lifetime's total is far enough from a month to pass for Wh.
    checks: list[Callable[[list[MeterRecord]], Mended]] = [
        lambda meters: _each(mend_counters, meters),
        lambda meters: mend_units(meters, references),
        lambda meters: _each(without_impossible_losses, meters),
    ]
    if len(records) > 1:
        checks += [mend_copies, lambda meters: mend_successors(meters, references), mend_sums]
    mended, findings = list(records), []
    for check in checks:
        mended, found = check(mended)
        findings += found
    return mended, findings


def _each(
    check: Callable[[MeterRecord], tuple[MeterRecord, list[MeterFault]]], records: list[MeterRecord]
) -> Mended:
    checked = [check(each) for each in records]
    return [record for record, _ in checked], [each for _, found in checked for each in found]
