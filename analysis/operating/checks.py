"""The warnings and notes of an operating estimate."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from windyield.analysis.limitations import (
    CAUTION,
    NOTE,
    SERIOUS,
    Limitation,
    limitation,
    severity_for,
)
from windyield.analysis.operating.curtailment import Curtailment
from windyield.analysis.operating.months import COUNTED, IN_THE_FIT, Use
from windyield.analysis.operating.records import MeterRecord
from windyield.analysis.operating.results import AssetMonth, OperatingResult
from windyield.analysis.power_curve import CAPACITY_FACTOR_PCT, HOURS_PER_YEAR
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.variability import ENOUGH_YEARS
from windyield.common.wording import month, months_named, pct, signed

# The shortest record on which the P90 has been validated.
TESTED_MONTHS = 24
_UNUSUAL_END_MONTHS = 3
_FULL_COVERAGE = 0.99
WEAK_R2, USELESS_R2 = 0.8, 0.5


def check_estimate(result: OperatingResult) -> Iterator[Limitation]:
    """Yield the limitations that the result itself shows."""
    yield from _check_steps(result)
    yield from _check_ending(result)
    yield from _check_references(result)
    yield from _check_counted_months(result)
    yield from _check_left_out_months(result)
    yield from _check_trend(result)
    yield from check_electrical_loss(result, result.losses)


def check_record(record: MeterRecord, result: OperatingResult) -> Iterator[Limitation]:
    """Warn of estimated losses, and of counted months that were scaled up from partial data."""
    if "SCADA" in record.estimated_from:
        yield limitation("estimated-losses/scada", turbines=record.estimated_for or record.asset_id)
    if gaps := [
        x for x in _used_as(result, *COUNTED) if record.covered.get(x.month, 1) < _FULL_COVERAGE
    ]:
        share = pct(100 * min(record.covered[each.month] for each in gaps))
        severity = CAUTION if len(gaps) > len(result.months) / 4 else NOTE
        yield limitation("months-with-gaps", severity, share=share, months=_month_names(gaps))


def check_electrical_loss(result: OperatingResult, losses: Sequence[Loss]) -> Iterator[Limitation]:
    """State the electrical loss that the P50 deducts from the turbines' own energy."""
    if result.metering_point == "turbines":
        loss = next(each for each in losses if each.category == "electrical")
        yield limitation("electrical-loss-assumed", loss=pct(loss.loss_pct))


def check_curtailment(curtailment: Curtailment) -> Iterator[Limitation]:
    """Say so if the estimate is for the recent curtailment, and not the record's mean."""
    mean_pct, recent_pct = 100 * curtailment.mean, 100 * curtailment.expected
    if curtailment.sd:
        severity = CAUTION if abs(recent_pct - mean_pct) >= 2 else NOTE
        yield limitation("curtailment-level", severity, recent=pct(recent_pct), mean=pct(mean_pct))


def check_rating(result: OperatingResult, rated_kw: float | None) -> Iterator[Limitation]:
    """Warn if the gross energy gives an implausible capacity factor at the rated power."""
    if not rated_kw:
        return
    factor_pct = 100 * result.gross_kwh / (rated_kw * HOURS_PER_YEAR)
    if factor_pct > CAPACITY_FACTOR_PCT[1]:
        yield limitation("beyond-physics/rating", factor=pct(factor_pct, 0))
    elif factor_pct < 1:
        yield limitation("implausible-energy", factor=pct(factor_pct, 2))


def _month_names(months: Sequence[AssetMonth]) -> str:
    return months_named([each.month for each in months])


def _used_as(result: OperatingResult, *uses: Use) -> list[AssetMonth]:
    return [each for each in result.months if each.use in uses]


def _check_steps(result: OperatingResult) -> Iterator[Limitation]:
    """Warn of steps in output, the latest first. One before the counted months is left out."""
    for step in reversed(result.output_steps):
        change = f"{'rose' if step.size_pct > 0 else 'fell'} by {pct(abs(step.size_pct), 0)}"
        facts = {"change": change, "month": month(step.month)}
        if not step.is_lasting:
            key = "output-step/recent" if step.size_pct < 0 else "output-step/recent-rise"
            yield limitation(key, **facts, months=step.months)
        elif step.month > result.first_month:
            is_settled = step.months >= 12 and abs(step.size_pct) < 100
            yield limitation("output-step", CAUTION if is_settled else SERIOUS, **facts)


def _check_ending(result: OperatingResult) -> Iterator[Limitation]:
    """Warn if the record ends with no output or with unusual months.

    An asset that has stopped, shrunk or grown is no longer the one that was assessed.
    """
    latest = result.months[::-1]
    referenced = [each for each in latest if each.use != Use.NO_REFERENCE]
    unusual = list(takewhile(lambda each: each.use not in IN_THE_FIT, referenced))
    if idle := list(takewhile(lambda each: each.net_kwh <= 0, latest)):
        yield limitation("idle-at-end", months=_month_names(idle[::-1]))
    elif len(unusual) >= _UNUSUAL_END_MONTHS and all(
        step.is_lasting for step in result.output_steps
    ):
        yield limitation("unusual-end", months=_month_names(unusual[::-1]))


def _check_counted_months(result: OperatingResult) -> Iterator[Limitation]:
    """Warn of a short record, missing seasons or readings, unreported downtime and stops."""
    counted = _used_as(result, *COUNTED)
    if len(counted) < TESTED_MONTHS:
        yield limitation("short-record", months=len(counted), tested=TESTED_MONTHS)
    if (unseen := 12 - len({each.month.month for each in counted})) > 1:
        yield limitation("unseen-seasons", severity_for(unseen, 2, 4), months=unseen)
    if unreported := sum(not each.downtime_reported for each in counted):
        severity = CAUTION if unreported > len(counted) / 2 else NOTE
        yield limitation("unreported-downtime", severity, silent=unreported, months=len(counted))
    if low := _used_as(result, Use.STANDSTILL, Use.SHORTFALL):
        stopped_pct = result.downtime_loss_pct + result.unreported_loss_pct
        severity = severity_for(stopped_pct, 2, 15)
        yield limitation("standstill", severity, months=_month_names(low), share=pct(stopped_pct))
        if low[0] is result.months[0] and not low[0].downtime_reported:
            yield limitation("low-opening", min(severity, CAUTION))
    first, last = result.first_month, result.last_month
    span = 12 * (last.year - first.year) + last.month - first.month + 1
    if missing := span - sum(first <= each.month <= last for each in result.months):
        severity = CAUTION if missing > span / 20 else NOTE
        yield limitation("missing-readings", severity, missing=missing, months=span)


def _check_left_out_months(result: OperatingResult) -> Iterator[Limitation]:
    keys = {
        Use.LUMPED: "lumped-months",
        Use.START_UP: "start-up-months",
        Use.EXCESS: "excess-months",
        Use.INVALID: "invalid-months",
        Use.NO_REFERENCE: "unreferenced-months",
        Use.OLD: "old-months",
    }
    for use, key in keys.items():
        if months := _used_as(result, use):
            yield limitation(key, months=_month_names(months))


def _check_references(result: OperatingResult) -> Iterator[Limitation]:
    """Warn of references that correlate poorly, are short, or lack a density correction."""
    for each in result.references:
        name, months = each.label, round(12 * each.years)
        if each.r2 < WEAK_R2:
            severity = SERIOUS if each.r2 < USELESS_R2 else CAUTION
            share = pct(100 * max(each.r2, 0), 0)
            yield limitation("weak-correlation/monthly", severity, reference=name, share=share)
        if each.years < ENOUGH_YEARS and each.from_ltm:
            yield limitation("short-long-term/normal", reference=name, months=months)
        elif each.years < ENOUGH_YEARS:
            severity = SERIOUS if each.years < 3 else CAUTION
            yield limitation("short-long-term/index", severity, reference=name, months=months)
        if each.from_ltm:
            yield limitation("twelve-month-index", reference=name)
        elif not each.density_corrected:
            yield limitation("no-density-correction", reference=name)


def _check_trend(result: OperatingResult) -> Iterator[Limitation]:
    if result.drift.is_clear:
        yield limitation("output-trend", rate=signed(result.drift.measured_pct))
