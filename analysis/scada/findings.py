"""What the checks find in SCADA records, and the limitations that tell a reader of it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum
from math import inf
from statistics import mode

from windyield.analysis.limitations import Limitation, limitation, severity_for
from windyield.common.wording import count, day, energy, listed, num, pct

_TURBINES_NAMED = 4


class Kind(StrEnum):
    """A kind of finding. Its value is the key of its limitation."""

    WIND_UNIT = "wind-unit"
    POWER_UNIT = "power-unit"
    RESCALED_WIND = "rescaled-wind"
    RESCALED_POWER = "rescaled-power"
    SHIFTED_CURVE = "shifted-curve"
    ABOVE_RATING = "power-above-rating"
    SHARED_GAP = "shared-gap"
    IMPOSSIBLE_POWER = "impossible-power"
    FROZEN_POWER = "frozen-power"
    ERRATIC_POWER = "erratic-power"
    HELD = "held-records"
    FROZEN_WIND = "frozen-wind"
    FALSE_WIND = "false-wind"
    IMPOSSIBLE_LOSS = "impossible-loss"
    OWN_GAP = "unrecorded-energy"
    LATE_START = "records-start-late"
    EARLY_END = "records-end-early"
    STATE_CONFLICT = "state-conflict"
    LOG_CONFLICT = "log-conflict"
    LOG_CLOCK = "log-clock"
    OPEN_STOP = "open-stop"
    SETPOINT = "curtailed-by-setpoint"
    REGULAR_LIMIT = "regular-limit"
    STORM = "storm-stops"
    CHANGED_STEP = "changed-step"


# The shares of a turbine's record, in %, from which a finding is a caution and is serious. A bad
# wind costs less, since the energy is still known.
_USUAL_LEVELS_PCT = (0.5, 10.0)
_LEVELS_PCT = {
    Kind.FROZEN_WIND: (2.0, 50.0),
    Kind.FALSE_WIND: (2.0, 50.0),
    Kind.RESCALED_WIND: (0.5, inf),
    Kind.SHIFTED_CURVE: (0.5, 30.0),
    Kind.ABOVE_RATING: (0.2, 10.0),
    Kind.LATE_START: (2.0, inf),
    Kind.EARLY_END: (2.0, inf),
    Kind.SHARED_GAP: (1.0, 10.0),
    Kind.OWN_GAP: (2.0, 30.0),
    Kind.LOG_CONFLICT: (0.2, inf),
    Kind.LOG_CLOCK: (0.0, inf),
    Kind.OPEN_STOP: (0.0, inf),
}
# These describe how the turbine is run, and are no fault of the records.
_NOTES = (Kind.SETPOINT, Kind.REGULAR_LIMIT, Kind.STORM, Kind.CHANGED_STEP)


@dataclass(frozen=True, kw_only=True)
class ScadaFinding:
    """The records of one turbine and month that have one kind of finding."""

    kind: Kind
    asset_id: str
    first_utc: datetime
    last_utc: datetime
    hours: float
    # The energy at stake. The sentence of each kind says which.
    energy_kwh: float
    # Of all the turbine's records that were looked at, by time or by energy, whichever is larger.
    share_pct: float
    # On the owner's clock.
    month: date | None = None
    # What the turbine could have given in these records.
    possible_kwh: float = 0
    # How far a status log's clock is ahead of the records.
    clock_error_h: float = 0


def with_shares(
    findings: Iterable[ScadaFinding], hours: float, possible_kwh: float
) -> list[ScadaFinding]:
    """Give one turbine's findings their shares of records with this time and possible energy."""
    return [
        replace(
            each,
            share_pct=100
            * max(each.hours / hours, each.possible_kwh / possible_kwh if possible_kwh > 0 else 0),
        )
        for each in findings
    ]


def describe_findings(findings: Sequence[ScadaFinding]) -> Iterator[Limitation]:
    """Yield one limitation for each kind of finding, graded by the turbine that has the most."""
    for kind in Kind:
        if not (found := [each for each in findings if each.kind == kind]):
            continue
        shares_pct: dict[str, float] = defaultdict(float)
        for each in found:
            shares_pct[each.asset_id] += each.share_pct
        worst_pct = min(max(shares_pct.values()), 100)
        levels_pct = _LEVELS_PCT.get(kind, _USUAL_LEVELS_PCT)
        yield limitation(
            kind.value,
            None if kind in _NOTES else severity_for(worst_pct, *levels_pct),
            turbines=turbines_named(sorted(shares_pct, key=lambda name: -shares_pct[name])),
            when=_when(found),
            energy=energy(sum(each.energy_kwh for each in found)),
            share=pct(max(worst_pct, 0.1)),
            error=_clock_error(found),
        )


def turbines_named(names: Sequence[str]) -> str:
    """Name the first few turbines, and count the rest."""
    rest = len(names) - _TURBINES_NAMED
    return listed([*sorted(names[:_TURBINES_NAMED]), *([count(rest, "other")] * (rest > 0))])


def _clock_error(findings: Sequence[ScadaFinding]) -> str:
    """Give the commonest error of a log's clock, such as "2 h ahead of"."""
    error_h = mode(each.clock_error_h for each in findings)
    return f"{abs(error_h):g} h {'ahead of' if error_h > 0 else 'behind'}"


def _when(findings: Sequence[ScadaFinding]) -> str:
    """Give the hours and dates of findings, such as "12 turbine-hours on 5 Mar 2020"."""
    hours = sum(each.hours for each in findings)
    unit = "turbine-hours" if len({each.asset_id for each in findings}) > 1 else "hours"
    first, last = day(min(x.first_utc for x in findings)), day(max(x.last_utc for x in findings))
    dates = f"on {first}" if first == last else f"between {first} and {last}"
    return f"{num(hours, int(hours < 10))} {unit} {dates}"
