"""Give each stop and derating of a turbine its cause: an event, else its status, else none."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.scada.causes import NO_EVENT, CountsAs, MonthlyCause
from windyield.analysis.scada.event_spans import EventParts, EventSpans
from windyield.analysis.scada.events import (
    ENVIRONMENT,
    PARTIAL,
    REQUESTED,
    Reason,
    TurbineEvents,
    category_of_status,
)
from windyield.analysis.scada.limits import HIGHEST_CUT_OUT_MS, read_status
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.states import RecordStates

LOST, CURTAILED, BY_DESIGN = range(3)
_LINES = (CountsAs.DOWNTIME, CountsAs.CURTAILMENT, CountsAs.BY_DESIGN)
_LINE_OF_REASON = np.array([LOST, LOST, CURTAILED, BY_DESIGN])
_ENTRY = np.dtype(
    [
        ("step", np.int64),
        ("cause", np.int64),
        ("line", np.int64),
        ("kwh", np.float64),
        ("hours", np.float64),
        ("stopped_h", np.float64),
        # Entries with the same number are one stop. It is -1 in no stop.
        ("stop", np.int64),
    ]
)


@dataclass
class StepLosses:
    """What each cause took from each of a turbine's steps."""

    records: TurbineRecords
    # The share of each step in which a logged stop holds.
    logged_share: Floats
    # The message and the category of each cause, with its number.
    causes: dict[tuple[str, str], int] = field(default_factory=dict)
    entries: np.ndarray = field(default_factory=lambda: np.zeros(0, _ENTRY))

    def number(self, message: str, category: str) -> int:
        """Return the number of a cause, which is added if it is new."""
        return self.causes.setdefault((message, category), len(self.causes))

    def add(self, steps: Ints, **columns: object) -> None:
        """Add an entry for each of these steps, unless it has neither energy nor time."""
        entries = np.zeros(steps.size, _ENTRY)
        for name, values in {"step": steps, "stop": -1, **columns}.items():
            entries[name] = values
        self.entries = np.r_[self.entries, entries[(entries["kwh"] > 0) | (entries["hours"] > 0)]]

    def by_step(self, column: str, line: int, where: Bools | bool = True) -> Floats:
        """Sum a column of the entries on one line of the account, for each step."""
        chosen = self.entries[(self.entries["line"] == line) & where]
        sums = np.bincount(chosen["step"], chosen[column], self.records.times.size)
        return np.asarray(sums, dtype=np.float64)

    def causes_in(self, steps: slice, month: date) -> Iterator[MonthlyCause]:
        """Yield the sums of each cause over these steps of one month."""
        entries, names = self.entries, list(self.causes)
        earlier = entries["stop"][entries["step"] < steps.start]
        entries = entries[(entries["step"] >= steps.start) & (entries["step"] < steps.stop)]
        for cause, line in sorted(set(entries[["cause", "line"]].tolist())):
            own = entries[(entries["cause"] == cause) & (entries["line"] == line)]
            is_continued = np.isin(np.unique(own["stop"][own["stop"] >= 0]), earlier)
            yield MonthlyCause(
                cause=names[cause][0],
                category=names[cause][1] or None,
                stops=int((~is_continued).sum()),
                hours=float(own["hours"].sum()),
                lost_kwh=float(own["kwh"].sum()),
                counts_as=_LINES[line].value,
                asset_id=self.records.asset_id,
                month=month,
                stopped_h=float(own["stopped_h"].sum()),
                is_continued=bool(is_continued.any()),
            )


def attribute_losses(
    records: TurbineRecords, states: RecordStates, possible_kwh: Floats, spans: EventSpans | None
) -> StepLosses:
    """Share each step's losses among its logged stops, its logged limits, and what else it shows.

    `possible_kwh` values a logged stop in a step that has no record or no known wind.
    """
    losses = StepLosses(records, np.zeros(records.times.size))
    # What is left for each step on each line of the account.
    left_kwh = np.array([states.lost_kwh, states.curtailed_kwh, states.by_design_kwh])
    left_share = np.ones(records.times.size)
    if spans and (events := records.events):
        stops = _stops_that_count(spans.stops, events, states, left_kwh)
        losses.logged_share = np.bincount(stops.steps, stops.shares, left_share.size).clip(0, 1.0)
        _add_logged_stops(losses, stops, events, states, possible_kwh, left_kwh)
        left_share -= losses.logged_share
        is_held_back = states.is_running & (left_kwh > 0).any(axis=0)
        limits = spans.deratings.where(is_held_back[spans.deratings.steps])
        lines, taken_kwh = _take(limits, limits.shares, events, records, states, left_kwh)
        hours = limits.shares * left_share[limits.steps] * records.hours
        causes = _event_causes(losses, events, limits, lines, PARTIAL)
        losses.add(limits.steps, cause=causes, line=lines, kwh=taken_kwh, hours=hours)
        left_share *= 1 - np.bincount(limits.steps, limits.shares, left_share.size)
    _add_unlogged(losses, states, np.where(left_kwh > 1e-9, left_kwh, 0), left_share.round(9))
    return losses


def _stops_that_count(
    parts: EventParts, events: TurbineEvents, states: RecordStates, kwh: Floats
) -> EventParts:
    """Drop the parts in which the turbine only waited for wind."""
    is_short = states.stopped | (kwh > 0).any(axis=0)
    is_unknown = events.is_stop[parts.events] & ~states.is_known[parts.steps]
    return parts.where(events.counts_in_calm[parts.events] | is_short[parts.steps] | is_unknown)


def _take(
    parts: EventParts,
    fractions: Floats,
    events: TurbineEvents,
    records: TurbineRecords,
    states: RecordStates,
    left_kwh: Floats,
) -> tuple[Ints, Floats]:
    """Take these fractions of their steps' losses out of `left_kwh`, for the parts' events.

    Returns each part's line of the account, and its energy. The event's reason goes before what
    the records suggest, but a fault takes no reported curtailment, and nothing beyond the cut-out.
    """
    steps, reasons = parts.steps, events.reasons[parts.events]
    kwh = left_kwh[:, steps]
    kwh[CURTAILED] *= (reasons != Reason.FAULT) | np.isnan(records.curtailed_kwh[steps])
    kwh[BY_DESIGN] *= (reasons == Reason.DESIGN) | (kwh[:BY_DESIGN].sum(axis=0) == 0)
    is_storm = states.in_storm[steps] & (records.speed_ms[steps] >= HIGHEST_CUT_OUT_MS)
    lines = np.where(reasons == Reason.UNKNOWN, kwh.argmax(axis=0), _LINE_OF_REASON[reasons])
    for line in range(len(_LINES)):
        np.subtract.at(left_kwh[line], steps, kwh[line] * fractions)
    return np.where(is_storm, BY_DESIGN, lines), kwh.sum(axis=0) * fractions


def _add_logged_stops(
    losses: StepLosses,
    parts: EventParts,
    events: TurbineEvents,
    states: RecordStates,
    possible_kwh: Floats,
    left_kwh: Floats,
) -> None:
    """Add the stops of the log. A step that they cover in part is shared by time."""
    records, steps, share = losses.records, parts.steps, losses.logged_share
    of_logged = parts.shares / share[steps]
    is_reported = np.isfinite(records.unavailable_kwh)
    # In a step with some output the stop has the shortfall, up to what its time could give.
    most_kwh = np.nan_to_num(states.expected_kw) * records.hours * share
    short_kwh = np.nan_to_num(states.expected_kw * records.hours - records.energy_kwh)
    found_kwh = left_kwh.sum(axis=0)
    unseen_kwh = (np.minimum(short_kwh, most_kwh) - found_kwh).clip(0) * states.is_running
    unseen_kwh = np.where(states.is_known, unseen_kwh, possible_kwh.clip(0) * share) * ~is_reported
    # A far larger loss than that is a limit's, which held before the stop.
    takes_all = states.is_running & (is_reported | (found_kwh <= 2 * most_kwh))
    fractions = np.where(takes_all[steps], of_logged, parts.shares)
    lines, taken_kwh = _take(parts, fractions, events, records, states, left_kwh)
    downtime_h = records.downtime_h[steps]
    hours = parts.shares * records.hours
    losses.add(
        steps,
        cause=_event_causes(losses, events, parts, lines, ""),
        line=lines,
        kwh=taken_kwh + unseen_kwh[steps] * of_logged,
        hours=hours,
        stopped_h=np.where(np.isnan(downtime_h), hours, downtime_h * of_logged) * (lines == LOST),
        stop=records.times.size + events.stop_numbers[parts.events],
    )


def _event_causes(
    losses: StepLosses, events: TurbineEvents, parts: EventParts, lines: Ints, if_lost: str
) -> Ints:
    """Return the number of each part's cause. A loss with no category gets `if_lost`."""
    keys, at = np.unique(2 * parts.events + (lines == LOST), return_inverse=True)
    numbers = [
        losses.number(
            str(events.messages[key // 2]), str(events.categories[key // 2]) or if_lost * (key % 2)
        )
        for key in keys.tolist()
    ]
    return np.array(numbers, dtype=np.int64)[at]


def _add_unlogged(
    losses: StepLosses, states: RecordStates, left_kwh: Floats, left_share: Floats
) -> None:
    """Add what no event explains, under the turbine's status if that names a reason."""
    records, is_idle = losses.records, np.isfinite(losses.records.energy_kwh) & ~states.is_running
    is_reported = np.isfinite(records.downtime_h)
    stopped_h = states.stopped_h * np.where(is_reported, losses.logged_share == 0, left_share)
    is_down = ~states.derated | (stopped_h > 0)
    status = read_status(records, is_idle, states.should_run)
    is_named = status.is_stop | status.is_fault
    groups = (
        (LOST, is_down, is_named, NO_EVENT, ""),
        (LOST, ~is_down, status.is_fault, f"derating, {NO_EVENT}", PARTIAL),
        (CURTAILED, True, status.is_order, f"curtailment, {NO_EVENT}", REQUESTED),
        (BY_DESIGN, states.in_storm, status.is_design, "storm", ENVIRONMENT),
        (BY_DESIGN, ~states.in_storm, status.is_design, "regular limit", PARTIAL),
    )
    for line, within, has_status, name, category in groups:
        down_h = stopped_h * (line == LOST)
        steps = np.flatnonzero(within & ((left_kwh[line] > 0) | (down_h > 0)))
        causes = np.full(steps.size, losses.number(name, category))
        if records.status is not None:
            texts, at = np.unique(records.status[steps], return_inverse=True)
            given = [
                category_of_status(x, records.status_categories.get(x, "")) * (line == LOST)
                for x in texts.tolist()
            ]
            numbers = [
                losses.number(_status_name(x), own or category)
                for x, own in zip(texts.tolist(), given, strict=True)
            ]
            is_cause = has_status[steps] | (np.array(given, dtype=str) != "")[at]
            causes = np.where(is_cause, np.array(numbers, dtype=np.int64)[at], causes)
        is_new = (np.diff(steps, prepend=-2) > 1) | (np.diff(causes, prepend=-1) != 0)
        # The moments on either side of a logged stop are no stop of their own.
        is_stop = (is_idle | (down_h > 0))[steps] & (losses.logged_share[steps] == 0)
        hours = np.where(name == NO_EVENT, down_h, np.maximum(left_share * records.hours, down_h))
        losses.add(
            steps,
            cause=causes,
            line=line,
            kwh=left_kwh[line, steps],
            hours=hours[steps],
            stopped_h=down_h[steps],
            stop=np.where(is_stop, steps[is_new][is_new.cumsum() - 1], -1),
        )


def _status_name(status: str) -> str:
    return status if any(map(str.isalpha, status)) else f"Status {status}"
