"""Find a wind speed or a power on the wrong scale, and bring such a wind back to the right one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.scada.curve import upper_quartile_curve
from windyield.analysis.scada.evidence import logged_wind_of
from windyield.analysis.scada.findings import Kind
from windyield.analysis.scada.shifts import LEAST_SHIFT, CurveShifts
from windyield.analysis.scada.signals import CALM_MS, Signals

# Every turbine gives half of its full power by this speed.
_HALF_POWER_MS = 13
# By this speed it gives far more than this share of its rating.
_GOOD_WIND_MS, _LEAST_RATED_SHARE = 11, 0.3
# No power boost gives this share of full power.
_OVER_FULL_SHARE = 1.1
# A smaller shift of the curve stays within the margin for derating.
_CLEAR_SHIFT = np.log(1.1)
# From m/s to knots, mph and km/h.
_UNIT_SHIFTS = np.log([1.944, 2.237, 3.6])
_LONGEST_ICE_H = 21 * 24


@dataclass(frozen=True)
class ScaledSignals:
    """A turbine's signals with the wind on one scale throughout, and the `faults` of scale."""

    signals: Signals
    faults: dict[Kind, Bools]


def check_scales(signals: Signals, neighbours_of: Callable[[], Sequence[Signals]]) -> ScaledSignals:
    """Find the spells in which the power curve has moved, and whether wind or power moved it.

    The neighbours are asked for only if it has moved.
    """
    records = signals.records
    kinds = (Kind.RESCALED_WIND, Kind.RESCALED_POWER, Kind.SHIFTED_CURVE)
    faults = {kind: np.zeros(records.times.size, dtype=bool) for kind in kinds}
    found = CurveShifts.of(signals) if records.times.size else None
    if found is None or np.ptp(found.weekly) < LEAST_SHIFT:
        return ScaledSignals(signals, faults)
    own_ms, others_ms = records.speed_ms, logged_wind_of(neighbours_of(), records)
    above_others = np.log(np.where(np.minimum(own_ms, others_ms) > CALM_MS, own_ms, np.nan))
    above_others -= np.log(others_ms.clip(CALM_MS))
    usual = _usual_shift(found, above_others[found.steps])
    spells = [(found.span(at, own_ms.size), at, shift) for at, shift in found.spells(usual)]
    is_usual = ~np.any([within for within, _, _ in spells], axis=0)
    above_others -= _median(above_others[is_usual]) if spells else 0
    speed_ms = own_ms.copy()
    for within, at, shift in spells:
        # 1 if the wind moved against the neighbours' as the curve did, and 0 if it did not move.
        moved = _median(above_others[within]) / shift
        if abs(moved - 1) < 0.5:
            votes = np.nan_to_num((above_others / shift).clip(0, 1) - 0.5)
        elif _is_wind_by_itself(signals, within, is_usual, shift, is_alone=bool(np.isnan(moved))):
            votes = _fits_rescaled(signals, is_usual, shift)
        else:
            most_kw = _OVER_FULL_SHARE * _full_kw(signals, is_usual)
            if shift < 0 and _top_kw(signals, within) > most_kw:
                too_high = found.widened(at, within, (records.power_kw > most_kw).astype(float))
                faults[Kind.RESCALED_POWER] |= too_high & np.isfinite(records.energy_kwh)
            elif abs(shift) >= _CLEAR_SHIFT:
                faults[Kind.SHIFTED_CURVE] |= within
            continue
        if abs(shift) >= _CLEAR_SHIFT:
            rescaled = found.widened(at, within, votes)
            speed_ms[rescaled] = own_ms[rescaled] / np.exp(shift)
            faults[Kind.RESCALED_WIND] |= rescaled & np.isfinite(own_ms)
    if faults[Kind.RESCALED_WIND].any():
        signals = Signals(replace(records, speed_ms=speed_ms))
    return ScaledSignals(signals, faults)


def wrong_unit(signals: Signals) -> Kind | None:
    """Return the fault of a whole record whose power curve no turbine of its rating can have."""
    curve, rated_kw = signals.curve, signals.records.rated_kw
    if not curve.records.size:
        return None
    top_kw = curve.powers_kw[-1]
    if curve.power_kw(np.array([_HALF_POWER_MS]))[0] < top_kw / 2:
        return Kind.WIND_UNIT
    if rated_kw and curve.speeds_ms[-1] > _GOOD_WIND_MS and top_kw < _LEAST_RATED_SHARE * rated_kw:
        return Kind.POWER_UNIT
    return None


def is_above_rating(signals: Signals) -> Bools:
    """Mark the records with more power than a boost above the rating explains."""
    return signals.records.power_kw > _OVER_FULL_SHARE * (signals.trusted_rated_kw or np.inf)


def _usual_shift(found: CurveShifts, above_others: Floats) -> float:
    """Return the shift of the sound records: the most common of those that are believable.

    A record counts for less if its wind is far from the neighbours', and hardly at all if no
    turbine has such a curve.
    """
    weights = np.where(np.abs(above_others) > 0.15, 0.1, 1)
    weights[found.half_power_ms * np.exp(found.weekly) > _HALF_POWER_MS] = 0.001
    levels = np.quantile(found.weekly, np.linspace(0, 1, 21), method="nearest")
    groups = (np.abs(found.weekly - each) < LEAST_SHIFT for each in levels)
    return float(np.median(found.weekly[max(groups, key=lambda each: weights[each].sum())]))


def _is_wind_by_itself(
    signals: Signals, within: Bools, is_usual: Bools, shift: float, *, is_alone: bool
) -> bool:
    """Return whether a turbine's own records show that its wind changed scale, and not its power.

    A scale of the power leaves the cut-in speed where it was, and changes full power. Ice can move
    the curve as an anemometer does, but neither by the factor of a unit nor steadily for weeks.
    """
    records = signals.records
    is_on = records.power_kw > 0
    switches = (is_on != np.roll(is_on, 1)) & signals.is_measured & (records.speed_ms > 0)
    cut_in_ms, usual_ms = (_median(records.speed_ms[switches & x], 10) for x in (within, is_usual))
    moves_cut_in = abs(np.log(cut_in_ms / usual_ms) / shift - 1) < 0.4
    keeps_full_power = abs(_top_kw(signals, within) / _top_kw(signals, is_usual) - 1) < 0.1
    if np.abs(_UNIT_SHIFTS - abs(shift)).min() < LEAST_SHIFT:
        return bool(moves_cut_in or keeps_full_power)
    is_long = within.sum() * records.hours > _LONGEST_ICE_H
    return bool(moves_cut_in and is_long and is_alone)


def _fits_rescaled(signals: Signals, is_usual: Bools, shift: float) -> Floats:
    """Return 1 for each record that fits the curve with its wind scaled back, and -1 for the rest.

    Where the scale makes no difference, return 0.
    """
    speed_ms, power_kw = signals.records.speed_ms, signals.records.power_kw
    kept = is_usual & signals.is_running & signals.is_measured & ~signals.impossible_power
    curve = upper_quartile_curve(speed_ms[kept], power_kw[kept])
    if not curve.records.size:
        return np.zeros(speed_ms.size)
    logged_kw, rescaled_kw = (curve.power_kw(speed_ms / each) for each in (1, np.exp(shift)))
    apart_kw = np.abs(logged_kw - rescaled_kw)
    fits = np.abs(power_kw.clip(0) - rescaled_kw) < apart_kw / 2
    return np.where(fits, 1.0, -1.0) * (apart_kw > 0.01 * signals.full_kw) * np.isfinite(power_kw)


def _full_kw(signals: Signals, is_usual: Bools) -> float:
    """Return full power by the rating and the usual records; infinite if neither shows it."""
    records, usual_kw = signals.records, _top_kw(signals, is_usual)
    is_strong = records.speed_ms[is_usual & signals.is_running] > _HALF_POWER_MS
    shows_full_power = is_strong.sum() > 0.02 * is_strong.size
    return max(usual_kw, records.rated_kw or (0 if shows_full_power else np.inf))


def _top_kw(signals: Signals, within: Bools) -> float:
    """Return the power that the turbine reaches in these steps, but for a few false records."""
    kept = within & signals.is_running & ~signals.impossible_power
    return float(np.quantile(signals.records.power_kw[kept], 0.98)) if kept.any() else np.nan


def _median(values: Floats, least: int = 50) -> float:
    """Return the median of the known values, or NaN if they are few."""
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size >= least else np.nan
