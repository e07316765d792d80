"""Check and judge each turbine's records in the light of its neighbours and a reference."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, lru_cache

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.scada.cleaning import CleanedRecords, clean_records
from windyield.analysis.scada.evidence import (
    Position,
    ReferenceWind,
    gather_evidence,
    likely_neighbours,
)
from windyield.analysis.scada.findings import Kind, ScadaFinding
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
        """What each step gave with its losses, or could have given if its energy is not known.

        That is the curve's energy in the best known wind, or with none the month's mean.
        """
        records, states, is_recorded = self.records, self.states, self.is_recorded
        kwh = records.energy_kwh
        if states:
            recorded_kwh = kwh + states.lost_kwh + states.curtailed_kwh
            kwh = np.where(is_recorded, recorded_kwh, states.expected_kw * records.hours)
        if not is_recorded.any():
            return np.zeros(kwh.size)
        month = (records.months - records.months[0]).astype(np.int64)
        means_kwh = group_means(month[is_recorded], kwh[is_recorded], month[-1] + 1)
        means_kwh = np.nan_to_num(means_kwh, nan=kwh[is_recorded].mean())
        return np.where(np.isnan(kwh), means_kwh[month], kwh)

    def between(self, start: datetime, until: datetime) -> Bools:
        """Mark the steps from `start` up to `until`."""
        times = self.records.times
        return (times >= np.datetime64(start)) & (times < np.datetime64(until))

    def findings(self, within: Bools | None = None) -> Iterator[ScadaFinding]:
        """Yield what was found in the steps `within`, or in all, by kind and month."""
        records = self.records
        within = np.ones(records.times.size, dtype=bool) if within is None else within
        whole_kwh = self.possible_kwh[within].sum()
        for kind, marked, kwh in self._marks():
            if not (at := np.flatnonzero(marked & within)).size:
                continue
            for start, length in zip(*find_runs(records.months[at]), strict=True):
                steps = at[start : start + length]
                by_energy = self.possible_kwh[steps].sum() / whole_kwh if whole_kwh > 0 else 0
                yield ScadaFinding(
                    kind=kind,
                    asset_id=records.asset_id,
                    first_utc=records.times[steps[0]].item(),
                    last_utc=records.times[steps[-1]].item(),
                    hours=float(length * records.hours),
                    energy_kwh=float(np.nansum(kwh[steps])),
                    share_pct=100 * float(max(length / within.sum(), by_energy)),
                )

    def _marks(self) -> Iterator[tuple[Kind, Bools, Floats]]:
        """Yield each kind of finding with its steps, and the energy that its sentence speaks of."""
        states = self.states
        lost_kwh = states.lost_kwh if states else np.zeros(self.records.times.size)
        for kind, marked in self.cleaned.faults.items():
            if kind in _OF_LOGGED_ENERGY:
                yield kind, marked, self.cleaned.logged.energy_kwh
            elif kind in (Kind.SHARED_GAP, Kind.OWN_GAP):
                yield kind, marked, self.possible_kwh
            else:
                yield kind, marked, lost_kwh
        if states:
            by_design_kwh = states.by_design_kwh
            yield Kind.STATE_CONFLICT, states.against_status, lost_kwh
            yield Kind.SETPOINT, states.ordered_kwh > 0, states.ordered_kwh
            yield Kind.REGULAR_LIMIT, (by_design_kwh > 0) & ~states.in_storm, by_design_kwh
            yield Kind.STORM, states.in_storm, by_design_kwh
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
    ) -> None:
        self.positions, self.records_of, self.references_of = positions, records_of, references_of
        self._signals = lru_cache(_TURBINES_KEPT)(
            lambda name: Signals(records_of(name).on_every_step())
        )
        self._scaled = lru_cache(_TURBINES_KEPT)(
            lambda name: check_scales(
                self._signals(name), lambda: [self._signals(x) for x in self._neighbours(name)]
            )
        )

    def _neighbours(self, name: str) -> list[str]:
        """Return the ids of a turbine's neighbours that have records."""
        near = likely_neighbours(name, self.positions)
        return [each for each in near if self._signals(each).records.times.size]

    def consulted(self, names: Sequence[str]) -> list[str]:
        """Return the ids of these turbines, and of the neighbours and references that they use."""
        found = {x for name in names for x in (name, *likely_neighbours(name, self.positions))}
        for name in names:
            if (records := self._signals(name).records).times.size:
                found |= {each.station_id for each in self.references_of(records)}
        return sorted(found)

    def check(self, name: str) -> CheckedTurbine | None:
        """Check and classify a turbine's records. Returns None if it has none."""
        scaled = self._scaled(name)
        own = scaled.signals
        if not own.records.times.size:
            return None
        neighbours = [self._scaled(each).signals for each in self._neighbours(name)]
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
