"""Lay a turbine's events over its records: which holds when, and where the two do not fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.scada.events import PARTIAL, Reason, TurbineEvents
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.runs import RecordRuns
from windyield.analysis.scada.states import RecordStates

# A rotor that runs down after an alarm gives less than this share of its curve.
_PRODUCING_SHARE = 0.25
# An event explains derating if the turbine is held back in this share of its output.
_DERATED_SHARE = 1 / 3
# The errors of a log's clock that are looked for, the smallest first.
_SHIFTS_H = sorted((x / 2 for x in range(-28, 29) if abs(x) > 1), key=lambda x: (x % 1, abs(x)))
_LONG_GAP_S, _DAY_S = 3600, 86_400
# A turbine does not wait for wind where its curve gives this share of full power.
_GOOD_WIND_SHARE = 0.15


@dataclass(frozen=True)
class EventParts:
    """The parts of steps that events hold. No moment is in two of them."""

    steps: Ints
    events: Ints
    # Of the step's length.
    shares: Floats

    def where(self, keep: Bools) -> "EventParts":
        """Return the parts where `keep` is true."""
        return EventParts(self.steps[keep], self.events[keep], self.shares[keep])


def _seconds(times: Times) -> Floats:
    return np.asarray((times - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


class EventSpans:
    """A turbine's events on its steps."""

    def __init__(self, events: TurbineEvents, records: TurbineRecords, states: RecordStates):
        self._events, self._states, self._step_s = events, states, records.interval_s
        self._starts_s = _seconds(records.times)
        self._ends_s = np.minimum(self._starts_s + self._step_s, np.r_[self._starts_s[1:], np.inf])
        self._from_s = _seconds(events.starts)
        self._until_s = np.nan_to_num(_seconds(events.ends), nan=np.inf)
        # The steps that each event covers in full.
        self._first = self._starts_s.searchsorted(self._from_s)
        self._end = np.maximum(self._ends_s.searchsorted(self._until_s, "right"), self._first)
        is_low = records.power_kw < _PRODUCING_SHARE * states.expected_kw
        self._produces = states.is_running & ~is_low
        self._is_idle = np.isfinite(records.energy_kwh) & ~states.is_running
        is_gap = np.isnan(records.energy_kwh)
        self._in_long_gap = is_gap & (RecordRuns.of(is_gap).lengths() * self._step_s > _LONG_GAP_S)

    def _count(self, marked: Bools) -> Ints:
        """Count the marked steps that each event covers in full."""
        sums = np.r_[0, marked.cumsum()]
        return np.asarray(sums[self._end] - sums[self._first])

    @cached_property
    def stops(self) -> EventParts:
        """The parts in which an event stops the turbine.

        Of overlapping events, those that the log calls stops go first, then those that have an
        end, and then the earliest. One that is open, or in which the turbine mostly produces, ends
        when the turbine does so. An event that the log does not call a stop counts only if the
        turbine stands throughout, and one that speaks of a calm only if the wind is low.
        """
        events, producing = self._events, self._count(self._produces)
        is_left_open = np.isinf(self._until_s) | (producing > self._count(self._is_idle))
        restarts = np.r_[np.flatnonzero(self._produces), self._produces.size]
        restart = restarts[restarts.searchsorted(self._first)]
        restart_s = np.r_[self._starts_s, np.inf][restart]
        until_s = np.where(is_left_open, np.minimum(self._until_s, restart_s), self._until_s)
        until_s = np.minimum(until_s, self._lost_from_s)
        stood = np.r_[0, (self._states.stopped | ~self._states.is_known).cumsum()]
        never_stood = is_left_open & (stood[restart] == stood[self._first])
        # An open event from long before the records may have ended at any time since.
        never_stood |= np.isinf(self._until_s) & (self._from_s < self._starts_s[0] - _DAY_S)
        stands = (producing <= 1) & (events.categories != PARTIAL)
        is_windy = self._states.expected_kw > _GOOD_WIND_SHARE * self._states.curve.powers_kw.max()
        is_untrue = events.waits_for_wind & (3 * self._count(is_windy) > self._end - self._first)
        counts = events.may_stop & (events.is_stop | stands) & ~never_stood & ~is_untrue
        ranked = np.lexsort((np.isinf(self._until_s), ~events.is_stop))
        parts = self._parts(ranked[counts[ranked]], until_s)
        is_whole = self._is_whole(parts)
        is_sure = events.is_stop[parts.events] & ~(is_whole & self._produces[parts.steps])
        return parts.where(is_sure | ~self._states.is_running[parts.steps])

    @cached_property
    def _lost_from_s(self) -> Floats:
        """When the records lose sight of each open event, at a long gap; otherwise infinite.

        The turbine may have started at any time in that gap. A gap that begins with the event is
        its own, since a turbine without power records nothing.
        """
        gaps_s = self._starts_s[self._in_long_gap & ~np.r_[False, self._in_long_gap[:-1]]]
        next_s = np.r_[gaps_s, np.inf][gaps_s.searchsorted(self._from_s + _LONG_GAP_S)]
        return np.where(np.isinf(self._until_s), next_s, np.inf)

    def unseen_ends(self) -> Bools:
        """Mark the steps of the open stops whose end lies in a gap of the records."""
        parts = self.stops.where(np.isinf(self._until_s)[self.stops.events])
        is_last_seen = np.r_[self._in_long_gap[1:], False]
        marked = np.zeros(is_last_seen.size, dtype=bool)
        marked[parts.steps[np.isin(parts.events, parts.events[is_last_seen[parts.steps]])]] = True
        return marked

    def _is_whole(self, parts: EventParts) -> Bools:
        """Mark the parts of the steps that events cover in full."""
        return np.asarray(np.bincount(parts.steps, parts.shares)[parts.steps] > 0.999)

    @cached_property
    def deratings(self) -> EventParts:
        """The parts in which an event may hold the output back. The latest to start holds."""
        events, states = self._events, self._states
        is_limit = (events.categories == PARTIAL) | (events.reasons >= Reason.ORDER)
        derated = self._count(states.derated)
        fits = (derated > 0) & (derated >= _DERATED_SHARE * self._count(states.is_running))
        chosen = np.flatnonzero(events.can_explain & ((is_limit & ~np.isinf(self._until_s)) | fits))
        return self._parts(chosen[::-1], self._until_s)

    def _parts(self, ranked: Ints, until_s: Floats) -> EventParts:
        """Cut the steps at the starts and ends of these events, and give each part to the first."""
        spans_s = np.array([self._from_s[ranked], until_s[ranked]])
        spans_s = spans_s.clip(self._starts_s[0], self._ends_s[-1])
        cuts_s = np.unique(np.r_[self._starts_s, self._ends_s, spans_s.ravel()])
        owners = np.full(cuts_s.size, -1)
        firsts, ends = cuts_s.searchsorted(spans_s)
        for event, first, end in zip(ranked[::-1], firsts[::-1], ends[::-1], strict=True):
            owners[first:end] = event
        at = np.flatnonzero(owners >= 0)
        steps = self._starts_s.searchsorted(cuts_s[at], "right") - 1
        parts = EventParts(steps, owners[at], (cuts_s[at + 1] - cuts_s[at]) / self._step_s)
        return parts.where(cuts_s[at] < self._ends_s[steps])

    @cached_property
    def _conflicting(self) -> Ints:
        """The logged stops in which the turbine produced. One step may be a lag of the log."""
        events = self._events
        is_firm = (events.severities == "stop") | (events.reasons == Reason.FAULT)
        is_firm &= events.is_stop & np.isfinite(self._until_s)
        return np.flatnonzero(is_firm & (self._count(self._produces) > 1))

    def conflicts(self) -> Bools:
        """Mark the steps in which the turbine produced while the log has a stop."""
        marked = np.zeros(self._produces.size, dtype=bool)
        for event in self._conflicting:
            marked[self._first[event] : self._end[event]] = True
        return marked & self._produces

    def clock_errors_h(self) -> Floats:
        """Return how many hours the log is ahead of the records, at the steps that show it.

        A conflicting stop shows it if, moved by that much, it lies within a standstill in wind and
        begins or ends with it. Each takes the error that most of them show. Elsewhere it is 0.
        """
        errors_h, chosen = np.zeros(self._produces.size), self._conflicting
        edges = np.diff(np.r_[0, self._is_idle, 0])
        begins_s, ends_s = self._starts_s[edges[:-1] > 0], self._ends_s[edges[1:] < 0]
        if not chosen.size or not begins_s.size:
            return errors_h
        shifts_s, slack_s = 3600 * np.array(_SHIFTS_H), 1.5 * self._step_s
        from_s, until_s = (x[chosen, None] - shifts_s for x in (self._from_s, self._until_s))
        at = (begins_s.searchsorted(from_s + slack_s) - 1).clip(0)
        apart_s = np.array([from_s - begins_s[at], ends_s[at] - until_s])
        stopped = np.r_[0, self._states.stopped.cumsum()]
        first, end = (self._starts_s.searchsorted(each) for each in (from_s, until_s))
        fits = (np.abs(apart_s.min(axis=0)) <= slack_s) & (stopped[end] > stopped[first])
        best = np.where(fits, fits.sum(axis=0), 0).argmax(axis=1)
        # Among many false stops, a few fit some standstill by chance.
        if fits.sum(axis=0).max() >= chosen.size / 5:
            for event, shift in zip(chosen[fits.any(axis=1)], best[fits.any(axis=1)], strict=True):
                errors_h[self._first[event] : self._end[event]] = _SHIFTS_H[shift]
        return errors_h
