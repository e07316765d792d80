"""Sum a turbine's checked records month by month."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.months import as_date
from windyield.analysis.scada.attribution import BY_DESIGN, CURTAILED, LOST
from windyield.analysis.scada.causes import MonthlyCause
from windyield.analysis.scada.findings import ScadaFinding
from windyield.analysis.scada.fleet import CheckedTurbine
from windyield.analysis.statistics import find_runs

_HOUR = np.timedelta64(1, "h")


@dataclass(frozen=True, kw_only=True)
class TurbineMonth:
    """What a turbine made, lost and did not record in one month, or in a part of it."""

    month: date
    # The time from its first step to its last, gaps included.
    span_h: float
    recorded_h: float
    # The time in which it is known whether the turbine was available.
    known_h: float
    # The time whose records give their own lost energy.
    reported_h: float
    stopped_h: float
    energy_kwh: float
    lost_kwh: float
    # The part of `lost_kwh` in which the turbine ran.
    derated_kwh: float
    curtailed_kwh: float
    by_design_kwh: float
    unrecorded_kwh: float
    # The parts of the gaps in which the turbine most likely stood, and in which its log says so.
    likely_outage_kwh: float
    likely_outage_h: float
    logged_outage_h: float
    # For how long in this month it had stood at its last record, and the time after that record.
    # A logged stop counts as a record.
    standing_h: float
    tail_h: float
    causes: tuple[MonthlyCause, ...]
    findings: tuple[ScadaFinding, ...]

    @property
    def possible_kwh(self) -> float:
        """What the turbine could have given."""
        return self.energy_kwh + self.lost_kwh + self.curtailed_kwh + self.unrecorded_kwh


def sum_months(turbine: CheckedTurbine, within: Bools) -> Iterator[TurbineMonth]:
    """Yield the sums of each month that has steps `within`. A month's steps must be consecutive."""
    records, columns = turbine.records, _step_values(turbine)
    findings, chosen = list(turbine.findings(within)), np.flatnonzero(within)
    is_down = columns["stopped_h"] > records.hours / 2
    is_up = turbine.states.is_running if turbine.states else turbine.is_recorded
    is_told = np.isfinite(turbine.cleaned.logged.energy_kwh) | (turbine.losses.logged_share > 0)
    for start, length in zip(*find_runs(records.months[chosen]), strict=True):
        steps = slice(chosen[start], chosen[start] + length)
        month = records.months[steps.start]
        logged = records.times[steps][is_told[steps]]
        first_utc, end_utc = records.calendar.starts_utc(np.array([month, month + 1]))
        last_h = (logged[-1] - first_utc) / _HOUR + records.hours if logged.size else 0
        ran = np.flatnonzero(is_up[steps])
        since_run = is_down[steps][ran[-1] + 1 if ran.size else 0 :]
        yield TurbineMonth(
            **{name: float(values[steps].sum()) for name, values in columns.items()},
            month=as_date(month),
            standing_h=float(np.logical_or.accumulate(since_run).sum() * records.hours),
            tail_h=max(float((end_utc - first_utc) / _HOUR - last_h), 0),
            causes=tuple(turbine.losses.causes_in(steps, as_date(month))),
            findings=tuple(each for each in findings if each.month == as_date(month)),
        )


def _step_values(turbine: CheckedTurbine) -> dict[str, Floats]:
    """Return each step's part of the sums of `TurbineMonth`."""
    records, states, losses = turbine.records, turbine.states, turbine.losses
    is_recorded, hours = turbine.is_recorded, np.full(records.times.size, records.hours)
    unknown_share = ~is_recorded * (1 - losses.logged_share)
    is_derated = states.derated if states else np.zeros(hours.size, dtype=bool)
    is_in_no_stop = losses.entries["stop"] < records.times.size
    return {
        "span_h": hours,
        "recorded_h": hours * is_recorded,
        "known_h": hours * np.maximum(states.is_known if states else 0, losses.logged_share),
        "reported_h": hours * np.isfinite(records.unavailable_kwh),
        "stopped_h": losses.by_step("stopped_h", LOST),
        "energy_kwh": np.nan_to_num(records.energy_kwh),
        "lost_kwh": losses.by_step("kwh", LOST),
        "derated_kwh": losses.by_step("kwh", LOST, is_in_no_stop) * is_derated,
        "curtailed_kwh": losses.by_step("kwh", CURTAILED),
        "by_design_kwh": losses.by_step("kwh", BY_DESIGN),
        "unrecorded_kwh": turbine.possible_kwh * unknown_share,
        "likely_outage_kwh": turbine.possible_kwh * unknown_share * turbine.cleaned.is_outage,
        "likely_outage_h": hours * unknown_share * turbine.cleaned.is_outage,
        "logged_outage_h": hours * ~is_recorded * losses.logged_share,
    }
