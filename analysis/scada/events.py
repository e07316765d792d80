"""A turbine's status log, and what each of its events can explain."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Ints, Times

Texts = NDArray[np.str_]

ENVIRONMENT, REQUESTED = "out of environmental specification", "requested shutdown"
PARTIAL = "partial performance"
_ELECTRICAL = "out of electrical specification"
_OUTAGES = (
    _ELECTRICAL,
    "scheduled maintenance",
    "planned corrective action",
    "forced outage",
    "suspended",
    "force majeure",
)
# A turbine also waits for wind in these, so they name a stop but do not make one of a calm.
_WAITING = (ENVIRONMENT, "technical standby")
_NO_CAUSES = ("full performance", "information unavailable")
# A stop adjoins the records, or another stop, if no more than this lies between them.
_ADJOINING = np.timedelta64(1, "h")
# Two exports that cut a stop in two leave no more than this between its parts.
_CUT = np.timedelta64(1, "m")

_FAULT_WORDS = re.compile(
    r"fault|error|alarm|fail|trip|emergency|maint|service|repair|störung|fehler|\bfel\b|fejl"
)
_ORDER_WORDS = re.compile(
    r"curtail|dispatch|price|market|(grid|system|network) operator|\b[td]so\b|einsman|abregel"
    r"|nedregl"
)
_DESIGN_WORDS = re.compile(r"noise|sound|schall|\bbats?\b|shadow|flicker|sector|storm|high wind")
_CALM_WORDS = re.compile(r"\b(low|no|for|lack of) wind|wind ?(speed )?(too low|<|low|below)|calm")
_LINK_WORDS = re.compile(r"[ck]ommuni[ck]|\bcomms?\b|no data|data loss")


class Reason(IntEnum):
    """Why a turbine gave less than it could."""

    UNKNOWN = 0
    FAULT = 1
    ORDER = 2
    DESIGN = 3


def reason_in(text: str, category: str = "") -> Reason:
    """Return the reason that a status or a message names. Its category goes before its words."""
    plain = re.sub(r"\b(no|not|without) \w+", "", text.lower().replace("_", " "))
    is_fault = bool(_FAULT_WORDS.search(plain)) and category not in (*_WAITING, REQUESTED)
    if not is_fault and category in ("", PARTIAL, _ELECTRICAL) and _ORDER_WORDS.search(plain):
        return Reason.ORDER
    if is_fault or category in _OUTAGES:
        return Reason.FAULT
    if _DESIGN_WORDS.search(plain):
        return Reason.DESIGN
    return Reason.ORDER if category == REQUESTED else Reason.UNKNOWN


def category_of_status(status: str, category: str) -> str:
    """Return a status's category, unless it cannot be that of a loss: running, or a calm."""
    return "" if category in _NO_CAUSES or _CALM_WORDS.search(status.lower()) else category


@dataclass(frozen=True)
class TurbineEvents:
    """A turbine's events, in the order of their starts. An unknown text is ""."""

    starts: Times
    # NaT for an event that is still open.
    ends: Times
    messages: Texts
    categories: Texts
    # stop, warning or information.
    severities: Texts

    @cached_property
    def _kinds(self) -> tuple[list[tuple[str, str]], Ints]:
        numbers: dict[tuple[str, str], int] = {}
        pairs = zip(self.messages.tolist(), self.categories.tolist(), strict=True)
        at = np.array([numbers.setdefault(each, len(numbers)) for each in pairs], dtype=np.int64)
        return list(numbers), at

    @cached_property
    def reasons(self) -> Ints:
        """The `Reason` of each event."""
        kinds, at = self._kinds
        return np.array([reason_in(*each) for each in kinds], dtype=np.int64)[at]

    @cached_property
    def can_explain(self) -> Bools:
        """The events that can be a cause: not normal running, plain information or a lost link."""
        kinds, at = self._kinds
        is_link = np.array([bool(_LINK_WORDS.search(x.lower())) for x, _ in kinds], dtype=bool)[at]
        says_nothing = (self.severities == "information") & (self.reasons <= Reason.FAULT)
        says_nothing |= is_link & (self.severities != "stop")
        says_nothing &= self.categories == ""
        return np.asarray(~np.isin(self.categories, _NO_CAUSES) & ~says_nothing)

    @cached_property
    def may_stop(self) -> Bools:
        """The events that can be the cause of a stop."""
        return np.asarray(self.can_explain & (self.severities != "warning"))

    @cached_property
    def is_stop(self) -> Bools:
        """The events that the log calls stops, by their severity or their category."""
        is_outage = np.isin(self.categories, (*_OUTAGES, REQUESTED))
        return np.asarray(self.may_stop & ((self.severities == "stop") | is_outage))

    @cached_property
    def counts_in_calm(self) -> Bools:
        """The events in which the turbine could not have run, even with wind."""
        is_named = self.is_stop | (self.reasons == Reason.FAULT)
        return np.asarray(is_named & ~np.isin(self.categories, _WAITING))

    @cached_property
    def waits_for_wind(self) -> Bools:
        """The events that say that there was too little wind."""
        kinds, at = self._kinds
        is_calm = np.array([bool(_CALM_WORDS.search(x.lower())) for x, _ in kinds], dtype=bool)[at]
        return np.asarray(is_calm & (self.reasons != Reason.FAULT))

    @cached_property
    def stop_numbers(self) -> Ints:
        """A number for each event. One that goes on where its like ended shares that one's."""
        order = np.argsort(self._kinds[1], kind="stable")
        goes_on = np.abs(self.starts[order][1:] - self.ends[order][:-1]) <= _CUT
        goes_on &= np.diff(self._kinds[1][order]) == 0
        # An export is cut on the hour. At any other time, the turbine has stopped again.
        goes_on &= (self.starts == self.starts.astype("datetime64[h]"))[order][1:]
        return np.asarray(np.r_[0, (~goes_on).cumsum()][order.argsort()])

    def stopped_around(
        self, first: np.datetime64, end: np.datetime64
    ) -> tuple[np.datetime64, np.datetime64]:
        """Widen a span of time by the ended stops that adjoin it, one after another."""
        chosen = self.is_stop & self.counts_in_calm & ~np.isnat(self.ends)
        starts, ends = self.starts[chosen], self.ends[chosen]
        while (earlier := starts[(starts < first) & (ends >= first - _ADJOINING)]).size:
            first = earlier.min()
        while (later := ends[(ends > end) & (starts <= end + _ADJOINING)]).size:
            end = later.max()
        return first, end
