"""Check and judge each turbine's records in the light of its neighbours and a reference."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.scada.attribution import StepLosses, attribute_losses
from windyield.analysis.scada.cleaning import CleanedRecords, clean_records
from windyield.analysis.scada.event_spans import EventSpans
from windyield.analysis.scada.evidence import (
    Position,
    ReferenceWind,
    gather_evidence,
    likely_neighbours,
)
from windyield.analysis.scada.findings import Kind, ScadaFinding, with_shares
from windyield.analysis.scada.plausibility import is_erratic
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.scales import check_scales, wrong_unit
from windyield.analysis.scada.signals import Signals
from windyield.analysis.scada.states import RecordStates, classify_records
from windyield.analysis.statistics import find_runs, group_means

# Enough for a large farm to be read once, while a fleet is not held in memory.
_TURBINES_KEPT = 64
# The findings that speak of the energy that was logged.
_OF_LOGGED_ENERGY = (
    Kind.IMPOSSIBLE_POWER,
    Kind.FROZEN_POWER,
    Kind.ERRATIC_POWER,
    Kind.HELD,
    Kind.RESCALED_POWER,
    Kind.ABOVE_RATING,
    Kind.WIND_UNIT,
    Kind.POWER_UNIT,
)


@dataclass(frozen=True)
class CheckedTurbine:
    """A turbine's checked records, and their states if they are enough for a power curve."""

    cleaned: CleanedRecords
    states: RecordStates | None

    @property
    def records(self) -> TurbineRecords:
        """The records as they are used: one for each step, with NaN for an unknown energy."""
        return self.cleaned.used

    @cached_property
    def is_recorded(self) -> Bools:
        """The steps whose energy is known."""
        return np.isfinite(self.records.energy_kwh)

    @cached_property
    def possible_kwh(self) -> Floats:
        """What each step gave with its losses, or could have given if its state is not known.

        That is the curve's energy in the best known wind, or with none the month's mean.
        """
        records, states, is_recorded = self.records, self.states, self.is_recorded
        kwh = records.energy_kwh
        if states:
            recorded_kwh = kwh + states.lost_kwh + states.curtailed_kwh
            is_recorded = states.is_known
            kwh = np.where(is_recorded, recorded_kwh, states.expected_kw * records.hours)
        if not is_recorded.any():
            return np.zeros(kwh.size)
        month = (records.months - records.months[0]).astype(np.int64)
        means_kwh = group_means(month[is_recorded], kwh[is_recorded], month[-1] + 1)
        means_kwh = np.nan_to_num(means_kwh, nan=kwh[is_recorded].mean())
        return np.where(np.isnan(kwh), means_kwh[month], kwh)

    @cached_property
    def _spans(self) -> EventSpans | None:
        events, states = self.records.events, self.states
        return EventSpans(events, self.records, states) if events and states else None

    @cached_property
    def _clock_errors_h(self) -> Floats:
        return self._spans.clock_errors_h() if self._spans else np.zeros(self.records.times.size)

    @cached_property
    def losses(self) -> StepLosses:
        """The losses of each step by cause. There are none without a power curve."""
        if self.states is None:
            return StepLosses(self.records, np.zeros(self.records.times.size))
        return attribute_losses(self.records, self.states, self.possible_kwh, self._spans)

    def between(self, start: datetime, until: datetime) -> Bools:
        """Mark the steps from `start` up to `until`, on the owner's clock."""
        middles, to_utc = self.records.middles, self.records.calendar.to_utc
        return np.asarray((middles >= to_utc(start)) & (middles < to_utc(until)))

    def findings(self, within: Bools | None = None) -> list[ScadaFinding]:
        """Return what was found in the steps `within`, or in all, by kind and month."""
        records, found = self.records, []
        within = np.ones(records.times.size, dtype=bool) if within is None else within
        for kind, marked, kwh in self._marks():
            if not (at := np.flatnonzero(marked & within)).size:
                continue
            for start, length in zip(*find_runs(records.months[at]), strict=True):
                steps = at[start : start + length]
                finding = ScadaFinding(
                    kind=kind,
                    asset_id=records.asset_id,
                    first_utc=records.times[steps[0]].item(),
                    last_utc=records.times[steps[-1]].item(),
                    hours=float(length * records.hours),
                    energy_kwh=float(np.nansum(kwh[steps])),
                    share_pct=0,
                    month=records.months[steps[0]].item(),
                    possible_kwh=float(self.possible_kwh[steps].sum()),
                    clock_error_h=float(self._clock_errors_h[steps[0]]),
                )
                found.append(finding)
        hours = float(within.sum() * records.hours)
        return with_shares(found, hours, float(self.possible_kwh[within].sum()))

    def _marks(self) -> Iterator[tuple[Kind, Bools, Floats]]:
        """Yield each kind of finding with its steps, and the energy that its sentence speaks of."""
        states = self.states
        lost_kwh = states.lost_kwh if states else np.zeros(self.records.times.size)
        for kind, marked in self.cleaned.faults.items():
            if kind in _OF_LOGGED_ENERGY:
                yield kind, marked, self.cleaned.logged.energy_kwh
            elif kind in (Kind.SHARED_GAP, Kind.OWN_GAP):
                yield kind, marked & (self.losses.logged_share < 0.5), self.possible_kwh
            else:
                yield kind, marked, lost_kwh
        if states:
            by_design_kwh = states.by_design_kwh
            is_unlogged = self.losses.logged_share == 0
            is_regular = (by_design_kwh > 0) & ~states.in_storm
            yield Kind.STATE_CONFLICT, states.against_status & is_unlogged, lost_kwh
            yield Kind.SETPOINT, (states.ordered_kwh > 0) & is_unlogged, states.ordered_kwh
            yield Kind.REGULAR_LIMIT, is_regular & is_unlogged, by_design_kwh
            yield Kind.STORM, states.in_storm & is_unlogged, by_design_kwh
        if self._spans:
            is_shifted = self._clock_errors_h != 0
            yield Kind.OPEN_STOP, self._spans.unseen_ends(), lost_kwh
            yield Kind.LOG_CLOCK, is_shifted, lost_kwh
            yield Kind.LOG_CONFLICT, self._spans.conflicts() & ~is_shifted, self.records.energy_kwh
        if (averaged := self.cleaned.logged.averaged_times) is not None:
            yield Kind.CHANGED_STEP, np.isin(self.records.times, averaged), self.records.energy_kwh


class ScadaFleet:
    """All the turbines that have SCADA. Each one's records are asked for when they are needed.

    A turbine is judged alike whichever others are studied with it.
    """

    def __init__(
        self,
        positions: Mapping[str, Position | None],
        records_of: Callable[[str], TurbineRecords],
        references_of: Callable[[TurbineRecords], Sequence[ReferenceWind]] = lambda _: (),
        near: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.positions, self.records_of, self.references_of = positions, records_of, references_of
        self._near = near or likely_neighbours(positions)
        self._signals = lru_cache(_TURBINES_KEPT)(
            lambda name: Signals(records_of(name).on_every_step())
        )
        self._scaled = lru_cache(_TURBINES_KEPT)(
            lambda name: check_scales(
                self._signals(name), lambda: [self._signals(x) for x in self.neighbours(name)]
            )
        )

    def release(self) -> None:
        """Free the records that have been read."""
        self._signals.cache_clear()
        self._scaled.cache_clear()

    def logged(self, name: str) -> TurbineRecords:
        """Return a turbine's records as they were logged, with one for every step."""
        return self._signals(name).records

    def neighbours(self, name: str) -> list[str]:
        """Return the ids of a turbine's neighbours that have records."""
        return [each for each in self._near[name] if self.logged(each).times.size]

    def consulted(self, names: Sequence[str]) -> list[str]:
        """Return the ids of these turbines, and of the neighbours and references that they use."""
        found = {x for name in names for x in (name, *self._near[name])}
        for name in names:
            if (records := self.logged(name)).times.size:
                found |= {each.station_id for each in self.references_of(records)}
        return sorted(found)

    def check(self, name: str) -> CheckedTurbine | None:
        """Check and classify a turbine's records. Returns None if it has none."""
        scaled = self._scaled(name)
        own = scaled.signals
        if not own.records.times.size:
            return None
        neighbours = [self._scaled(each).signals for each in self.neighbours(name)]
        evidence = gather_evidence(own, neighbours, self.references_of(own.records))
        cleaned = clean_records(scaled, evidence)
        states = classify_records(cleaned.used)
        erratic = states and is_erratic(cleaned.used, states)
        if fault := Kind.ERRATIC_POWER if erratic else wrong_unit(own):
            # Such records cannot be judged by any wind, though their sum may well be right.
            unknown_ms = np.full(own.records.times.size, np.nan)
            cleaned = clean_records(scaled, replace(evidence, neighbours_ms=unknown_ms))
            faults = cleaned.faults | {fault: np.isfinite(cleaned.used.energy_kwh)}
            return CheckedTurbine(replace(cleaned, faults=faults), None)
        return CheckedTurbine(cleaned, states)
