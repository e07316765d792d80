"""A turbine's months as its checked SCADA records show them: energy, curtailment and losses."""

from dataclasses import replace
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.months import hours_in
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.scada.findings import Kind
from windyield.analysis.scada.fleet import CheckedTurbine

# The share of a month in which the turbine's state must be known.
_MIN_COVERAGE = 0.9
# A month with usable records for less than this share tells nothing, even of an outage.
_MIN_RECORDED = 0.5


def with_scada(record: MeterRecord, turbine: CheckedTurbine, is_unreported: Bools) -> MeterRecord:
    """Correct a turbine's months by its checked SCADA records, and attach what was found in them.

    Where a month's energy is the sum of the records, those set aside are taken out of it, and the
    month is dropped if too few are left. A likely outage is downtime; other gaps are filled. Lost
    energy is estimated in the months that `is_unreported`.
    """
    cleaned, states, hours = turbine.cleaned, turbine.states, turbine.records.hours

    def monthly(values: Floats | Bools) -> Floats:
        return _monthly_sums(record, turbine, values)

    month_h, logged = hours_in(record.months), cleaned.logged
    logged_h = hours * monthly(np.isfinite(logged.energy_kwh))
    is_summed = (logged_h > 0) & np.isclose(
        record.net_kwh * np.minimum(logged_h / month_h, 1), monthly(logged.energy_kwh), rtol=1e-6
    )
    recorded_h = hours * monthly(turbine.is_recorded)
    outage_h = hours * monthly(cleaned.is_outage) * is_summed
    coverage = np.minimum((recorded_h + outage_h) / month_h, 1)
    checked = _with_energy(record, turbine, is_summed)
    checked = replace(
        checked,
        covered=_with_coverage(record, coverage, is_summed),
        findings=tuple(turbine.findings()),
    )
    if states is not None:
        ordered_kwh = monthly(states.ordered_kwh) * (record.curtailed_kwh == 0)
        checked = replace(
            checked,
            curtailed_kwh=checked.curtailed_kwh + ordered_kwh,
            gross_kwh=checked.gross_kwh + ordered_kwh,
        )
        # The records' own reported losses are summed again where they lack a part or hold too much.
        is_corrected = (outage_h > 0) | (monthly(cleaned.faults[Kind.IMPOSSIBLE_LOSS]) > 0)
        is_corrected &= is_summed & (monthly(np.isfinite(logged.unavailable_kwh)) > 0)
        outage_kwh = monthly(cleaned.is_outage * turbine.possible_kwh) * is_summed
        known_h = hours * monthly(states.is_known) + outage_h
        checked = with_lost_energy(
            checked, monthly(states.lost_kwh) + outage_kwh, known_h * (is_unreported | is_corrected)
        )
    is_usable = (coverage >= _MIN_COVERAGE - 1e-9) & (recorded_h >= _MIN_RECORDED * month_h)
    return replace(checked.where(is_usable | ~is_summed), findings=checked.findings)


def _monthly_sums(record: MeterRecord, turbine: CheckedTurbine, values: Floats | Bools) -> Floats:
    """Sum a value of each step over each of the record's months. NaN counts as nothing."""
    starts = turbine.records.months.searchsorted(record.months, "left")
    ends = turbine.records.months.searchsorted(record.months, "right")
    return np.array([float(np.nansum(values[a:b])) for a, b in zip(starts, ends, strict=True)])


def _with_energy(record: MeterRecord, turbine: CheckedTurbine, is_summed: Bools) -> MeterRecord:
    """Replace the energy of the months that `is_summed` by that of their usable records.

    A gap that is no likely outage gets what its wind could have given, less the month's share of
    losses.
    """
    records, is_recorded = turbine.records, turbine.is_recorded
    is_filled = ~is_recorded & ~turbine.cleaned.is_outage
    made_kwh, curtailed_kwh, possible_kwh, filled_kwh, steps, curtailment_steps = (
        _monthly_sums(record, turbine, each)
        for each in (
            records.energy_kwh,
            records.curtailed_kwh,
            turbine.possible_kwh * is_recorded,
            turbine.possible_kwh * is_filled,
            np.ones(is_recorded.size),
            np.isfinite(turbine.cleaned.logged.curtailed_kwh),
        )
    )
    factors = 1 + np.divide(filled_kwh, possible_kwh, np.zeros(steps.size), where=possible_kwh > 0)
    # The records may begin or end within a month.
    factors *= np.maximum(hours_in(record.months) / (records.hours * steps.clip(1)), 1)
    net_kwh = np.where(is_summed, made_kwh * factors, record.net_kwh)
    curtailed_kwh = np.where(
        is_summed & (curtailment_steps > 0), curtailed_kwh * factors, record.curtailed_kwh
    )
    change_kwh = net_kwh - record.net_kwh + curtailed_kwh - record.curtailed_kwh
    # Fill values below zero can have left a sound month without a gross energy.
    gross_kwh = np.where(record.net_kwh <= 0, net_kwh + curtailed_kwh, np.nan)
    gross_kwh = np.where(
        is_summed & (net_kwh > 0) & np.isfinite(gross_kwh), gross_kwh, record.gross_kwh + change_kwh
    )
    return replace(record, net_kwh=net_kwh, gross_kwh=gross_kwh, curtailed_kwh=curtailed_kwh)


def _with_coverage(record: MeterRecord, coverage: Floats, is_summed: Bools) -> dict[date, float]:
    """Return the coverage of the months with gaps, taking `coverage` for those that `is_summed`."""
    new = zip(record.months[is_summed].tolist(), coverage[is_summed].tolist(), strict=True)
    return {month: share for month, share in {**record.covered, **dict(new)}.items() if share < 1}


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
