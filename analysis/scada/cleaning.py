"""Decide which of a turbine's values to set aside, and replace a bad wind with a better one."""

from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.scada.evidence import Evidence
from windyield.analysis.scada.findings import Kind
from windyield.analysis.scada.records import TurbineRecords, WindSource
from windyield.analysis.scada.runs import RecordRuns
from windyield.analysis.scada.scales import ScaledSignals, is_above_rating
from windyield.analysis.scada.signals import CALM_MS, Signals

# Two winds of one farm disagree if one is over 50% and 3 m/s more than the other.
_APART_FACTOR, _APART_MS = 1.5, 3.0
# Less is enough to doubt a high wind that the power does not show.
_HIGH_FACTOR, _HIGH_MS = 1.3, 1.5
# Ice can take this much more off all the anemometers at once.
_ICE_MS = 1.0
# In less wind than this, one turbine can really lie in a calm while its neighbours run.
_STEADY_WIND_MS = 5.5
# A reference overrules a calm only if it has this much wind for this long.
_REFERENCE_WIND_MS, _REFERENCE_HOURS = 6.5, 3
# A repeated power is frozen if the wind is too calm for it in this many and this share of records.
_MIN_CONTRADICTIONS, _CONTRADICTED_SHARE = 3, 0.02
_ODD_LEVEL_LEEWAY = 0.3
# A shorter gap that all turbines share is more likely the link's than the grid's.
_MIN_OUTAGE_H = 2


@dataclass(frozen=True)
class CleanedRecords:
    """A turbine's steps as they were `logged`, and as they are `used` without their `faults`.

    A wind that changed its scale is on one scale in both.
    """

    logged: TurbineRecords
    used: TurbineRecords
    faults: dict[Kind, Bools]

    @property
    def is_outage(self) -> Bools:
        """The steps without a usable record in which the turbine most likely stood still."""
        return self.faults[Kind.HELD] | self.faults[Kind.SHARED_GAP]


def clean_records(scaled: ScaledSignals, evidence: Evidence) -> CleanedRecords:
    """Set aside the powers, winds and reported losses that cannot be true."""
    signals, rescaled_power = scaled.signals, scaled.faults[Kind.RESCALED_POWER]
    logged, held = signals.records, signals.held
    dead = _is_dead_by_reference(signals, evidence)
    # Where the whole farm is without power, the neighbours' anemometers are dead too.
    others_ms = np.where(dead & (evidence.neighbours_ms < CALM_MS), np.nan, evidence.neighbours_ms)

    frozen_power = _frozen_power(signals, others_ms) & ~held & ~signals.impossible_power
    # Where power and wind contradict each other, the neighbours tell which is wrong.
    is_outvoted = signals.contradicted & ~signals.frozen_wind
    is_outvoted &= signals.is_too_calm(others_ms + _ICE_MS)
    impossible_power = signals.impossible_power | (is_outvoted & ~frozen_power & ~held)
    bad_power = held | frozen_power | impossible_power | rescaled_power

    false_wind = signals.impossible_wind | dead | _reads_low(signals, others_ms)
    false_wind |= _reads_high(signals, others_ms, evidence.reference_ms) & ~bad_power
    false_wind |= signals.contradicted & ~bad_power
    frozen_wind = signals.frozen_wind | (false_wind & signals.repeats_wind)
    speed_ms, source = _best_wind(
        np.where(false_wind | frozen_wind, np.nan, logged.speed_ms),
        others_ms,
        evidence.reference_ms,
    )

    most_kwh = signals.most_kw * logged.hours
    too_much = [
        logged.unavailable_kwh > most_kwh,
        logged.curtailed_kwh > most_kwh,
        (logged.downtime_h > 1.05 * logged.hours) | (logged.downtime_h < 0),
    ]
    used = replace(
        logged,
        energy_kwh=np.where(bad_power, np.nan, logged.energy_kwh),
        speed_ms=speed_ms,
        wind_source=source,
        unavailable_kwh=np.where(too_much[0] | bad_power, np.nan, logged.unavailable_kwh),
        curtailed_kwh=np.where(too_much[1] | bad_power, np.nan, logged.curtailed_kwh),
        downtime_h=np.where(too_much[2] | bad_power, np.nan, logged.downtime_h).clip(
            max=logged.hours
        ),
    )

    is_missing = np.isnan(logged.energy_kwh)
    shared = is_missing & evidence.neighbours_silent
    shared &= RecordRuns.of(shared).lengths() * logged.hours >= _MIN_OUTAGE_H
    faults = {
        **scaled.faults,
        Kind.ABOVE_RATING: is_above_rating(signals) & ~bad_power,
        Kind.IMPOSSIBLE_POWER: impossible_power & ~rescaled_power,
        Kind.FROZEN_POWER: frozen_power,
        Kind.HELD: held,
        Kind.FROZEN_WIND: frozen_wind & ~held & ~np.roll(held, -1),
        Kind.FALSE_WIND: false_wind & ~frozen_wind,
        Kind.IMPOSSIBLE_LOSS: np.any(too_much, axis=0) & ~bad_power,
        Kind.SHARED_GAP: shared,
        Kind.OWN_GAP: is_missing & ~shared,
    }
    return CleanedRecords(logged, used, faults)


def _frozen_power(signals: Signals, others_ms: Floats) -> Bools:
    """Mark the records that repeat a power which the wind did not give throughout.

    Rated power and a set limit repeat themselves too, but only for as long as the wind allows.
    """
    runs, power_kw = signals.power_runs, signals.records.power_kw
    if not signals.repeats_power.any():
        return signals.repeats_power
    is_bad = signals.frozen_wind | signals.impossible_wind
    own_ms = np.where(is_bad, np.nan, signals.records.speed_ms)
    speed_ms = np.fmax(own_ms, np.where(np.isnan(own_ms) | signals.contradicted, others_ms, np.nan))
    needed = np.maximum(_MIN_CONTRADICTIONS, _CONTRADICTED_SHARE * runs.lengths())
    # A power that is held to the last digit, and only once, earns less trust than a live one.
    leeway = np.where(signals.is_usual_level, 1, _ODD_LEVEL_LEEWAY)
    is_frozen = (runs.sums(signals.is_too_calm(speed_ms, leeway)) >= needed) & ~runs.is_start
    if is_frozen.any():
        # At a level that the turbine often keeps to, the records with enough wind may be real.
        is_frozen &= ~signals.is_usual_level | (signals.curve.power_kw(speed_ms) < 0.95 * power_kw)
    return np.asarray(signals.repeats_power & (is_frozen | (power_kw < 0)))


def _reads_low(signals: Signals, others_ms: Floats) -> Bools:
    """Mark the records without output whose wind is far under the neighbours'."""
    own_ms = signals.records.speed_ms
    too_low = ~signals.is_running & (others_ms > _APART_FACTOR * own_ms + _APART_MS)
    too_low &= others_ms > _STEADY_WIND_MS
    # A dead anemometer stays dead through the lulls of its spell.
    is_still = ~signals.is_running & (own_ms < CALM_MS)
    spells = RecordRuns.of(is_still)
    return too_low | (is_still & (spells.sums(too_low) > spells.lengths() / 4))


def _reads_high(signals: Signals, others_ms: Floats, reference_ms: Floats) -> Bools:
    """Mark the records whose wind is well above both the neighbours' and what the power shows.

    Without neighbours the reference decides, but only for most of a day at a time.
    """
    own_ms, power_kw = signals.records.speed_ms, signals.records.power_kw
    if not signals.curve.records.size:
        return np.zeros(own_ms.size, dtype=bool)
    has_neighbours = np.isfinite(others_ms)
    their_ms = np.where(has_neighbours, others_ms, reference_ms)
    is_high = signals.is_running & (own_ms > _HIGH_FACTOR * their_ms + _HIGH_MS)
    is_high &= power_kw < 0.9 * signals.curve.power_kw((own_ms + their_ms) / 2)
    steps = np.arange(own_ms.size)
    days = RecordRuns.starting_at(steps % max(round(24 / signals.records.hours), 1) == 0)
    is_bad_day = days.sums(is_high) > days.lengths() / 3
    return np.asarray((is_high & has_neighbours) | (is_bad_day & np.isfinite(their_ms + own_ms)))


def _is_dead_by_reference(signals: Signals, evidence: Evidence) -> Bools:
    """Mark the long calms without output during which the reference has a good wind."""
    is_still = ~signals.is_running & (signals.records.speed_ms < CALM_MS)
    spells = RecordRuns.of(is_still)
    windy = spells.sums(evidence.reference_ms > _REFERENCE_WIND_MS)
    is_long = windy * signals.records.hours >= _REFERENCE_HOURS
    return is_still & is_long & (windy >= spells.lengths() / 4)


def _best_wind(own_ms: Floats, others_ms: Floats, reference_ms: Floats) -> tuple[Floats, Ints]:
    """Return the first known of the three winds at each step, and its `WindSource`."""
    known = [np.isfinite(own_ms), np.isfinite(others_ms)]
    return (
        np.select(known, [own_ms, others_ms], reference_ms),
        np.select(known, [WindSource.OWN, WindSource.NEIGHBOURS], WindSource.REFERENCE),
    )
