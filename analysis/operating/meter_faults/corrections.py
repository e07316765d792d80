"""Run the checks that correct a farm's meters, before anything is worked out from them."""

from collections.abc import Callable, Sequence

from windyield.analysis.operating.meter_faults.counters import correct_counters
from windyield.analysis.operating.meter_faults.duplicates import correct_copies, correct_successors
from windyield.analysis.operating.meter_faults.findings import CorrectedMeters, MeterFault
from windyield.analysis.operating.meter_faults.losses import without_impossible_losses
from windyield.analysis.operating.meter_faults.sums import correct_sums
from windyield.analysis.operating.meter_faults.swaps import correct_swaps
from windyield.analysis.operating.meter_faults.units import correct_units
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex

# The limitations after which a meter's readings are no longer those that were loaded.
RESTATING_CODES = ("meter-counter", "meter-unit", "impossible-losses")


def correct_meters(
    records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
) -> CorrectedMeters:
    """Return the meters with each month's energy in kWh and counted once, and what was found.

    Sound records come back as they are. Raise a ContradictionError if the unit cannot be told.
    """
    # Counters come first, since a lifetime's total is far enough from a month to pass for Wh.
    checks: list[Callable[[list[MeterRecord]], CorrectedMeters]] = [
        lambda meters: _each(correct_counters, meters),
        lambda meters: correct_units(meters, references),
        lambda meters: _each(without_impossible_losses, meters),
    ]
    if len(records) > 1:
        checks += [
            correct_copies,
            lambda meters: correct_successors(meters, references),
            correct_sums,
            lambda meters: correct_swaps(meters, references),
        ]
    corrected, findings = list(records), []
    for check in checks:
        corrected, found = check(corrected)
        findings += found
    return corrected, findings


def _each(
    check: Callable[[MeterRecord], tuple[MeterRecord, list[MeterFault]]], records: list[MeterRecord]
) -> CorrectedMeters:
    checked = [check(each) for each in records]
    return [record for record, _ in checked], [each for _, found in checked for each in found]
