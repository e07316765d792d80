"""What the data behind an operating assessment gives reason to doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from windyield.analysis.operating.long_term import ENOUGH_YEARS
from windyield.analysis.operating.months import COUNTED, Use
from windyield.analysis.operating.results import AssetMonth, OperatingResult
from windyield.analysis.site.result import Limitation
from windyield.common.wording import count, listed, month, pct, signed

NOTE, CAUTION, SERIOUS = 1, 2, 3
TESTED_MONTHS = 24
LASTING_MONTHS = 3
WEAK_R2, USELESS_R2 = 0.8, 0.5


def limitations_of(result: OperatingResult) -> list[Limitation]:
    return [
        each
        for check in (_ending, _references, _record, _left_out, _future)
        for each in check(result)
    ]


def with_limitations(result: OperatingResult, more: Sequence[Limitation]) -> OperatingResult:
    """Add limitations, and keep the most serious first."""
    ranked = sorted((*result.limitations, *more), key=lambda each: -each.severity)
    return replace(
        result,
        limitations=tuple(ranked),
        warnings=tuple(each.text for each in ranked if each.severity > NOTE),
        notes=tuple(each.text for each in ranked if each.severity == NOTE),
    )


def _named(months: Sequence[AssetMonth]) -> str:
    """Such as "2 months (Jan 2020 and Mar 2020)"."""
    names = [month(each.month) for each in months]
    which = listed(names) if len(names) <= 3 else f"between {names[0]} and {names[-1]}"
    return f"{count(len(names), 'month')} ({which})"


def _used_as(result: OperatingResult, *uses: Use) -> list[AssetMonth]:
    return [each for each in result.months if each.use in uses]


def _ending(result: OperatingResult) -> Iterator[Limitation]:
    """An asset that has stopped, shrunk or grown is no longer the one that was assessed."""
    latest = result.months[::-1]
    if idle := list(takewhile(lambda each: each.net_kwh <= 0, latest)):
        yield Limitation(
            f"The record ends with {_named(idle[::-1])} of no production. The estimate takes it "
            "that the asset runs again.",
            SERIOUS,
        )
        return
    judged = [each for each in latest if each.use != Use.NO_REFERENCE]
    odd = list(takewhile(lambda each: each.use != Use.NORMAL, judged))
    if len(odd) >= LASTING_MONTHS:
        yield Limitation(
            f"The last {_named(odd[::-1])} are all far from the usual output. If the asset has "
            "changed for good, the estimate does not describe it.",
            SERIOUS,
        )


def _record(result: OperatingResult) -> Iterator[Limitation]:
    counted = _used_as(result, *COUNTED)
    if len(counted) < TESTED_MONTHS:
        yield Limitation(
            f"The estimate rests on only {len(counted)} months. The P90 has been tested on "
            f"records of {TESTED_MONTHS} months or more."
        )
    if (unseen := 12 - len({each.month.month for each in counted})) > 1:
        yield Limitation(
            f"The record never shows {unseen} of the year's twelve months, so their energy is "
            "extrapolated from other seasons.",
            SERIOUS if unseen > 3 else CAUTION,
        )
    if silent := [each for each in counted if not each.downtime_reported]:
        yield Limitation(
            f"Downtime is unreported in {len(silent)} of {len(counted)} months. Short stops are "
            "then hidden in the gross figure; the net figure has them all.",
            CAUTION if len(silent) > len(counted) / 2 else NOTE,
        )
    if low := _used_as(result, Use.STANDSTILL, Use.SHORTFALL):
        stopped_pct = result.downtime_loss_pct + result.unreported_loss_pct
        yield Limitation(
            f"The asset stood still or fell far short in {_named(low)}. That is left out of the "
            f"regression and counted as a loss that will recur: stops take {pct(stopped_pct)} "
            "in all.",
            SERIOUS if stopped_pct > 15 else CAUTION if stopped_pct > 2 else NOTE,
        )
    first, last = result.first_month, result.last_month
    span = 12 * (last.year - first.year) + last.month - first.month + 1
    if missing := span - sum(first <= each.month <= last for each in result.months):
        yield Limitation(
            f"There is no whole reading for {missing} of the {span} months. If the asset stood "
            "still then, the estimate is too high.",
            CAUTION if missing > span / 20 else NOTE,
        )


def _left_out(result: OperatingResult) -> Iterator[Limitation]:
    reasons = {
        Use.START_UP: ("as start-up, when output was still low", NOTE),
        Use.EXCESS: ("for a reading far above what the wind allows", CAUTION),
        Use.INVALID: ("for an impossible energy or downtime", CAUTION),
        Use.NO_REFERENCE: ("because a reference has no value then", CAUTION),
        Use.OLD: ("because the last five years say more about the asset's present state", NOTE),
    }
    for use, (reason, severity) in reasons.items():
        if months := _used_as(result, use):
            yield Limitation(f"Left out {reason}: {_named(months)}.", severity)


def _references(result: OperatingResult) -> Iterator[Limitation]:
    for each in result.references:
        name = f"Reference {each.station_id}"
        if each.r2 < WEAK_R2:
            yield Limitation(
                f"{name} explains only {pct(100 * max(each.r2, 0), 0)} of the variation between "
                "months. A nearer one may do better.",
                SERIOUS if each.r2 < USELESS_R2 else CAUTION,
            )
        if each.years < ENOUGH_YEARS and each.from_ltm:
            yield Limitation(
                f"{name} has only {round(12 * each.years)} months in a row, so the long term is "
                "taken to be its 100%. Check which years that stands for."
            )
        elif each.years < ENOUGH_YEARS:
            yield Limitation(
                f"{name} has only {round(12 * each.years)} months, where a long term needs "
                f"{ENOUGH_YEARS} years. That time may have been windy, or calm, throughout.",
                SERIOUS if each.years < 3 else CAUTION,
            )
        if each.from_ltm:
            yield Limitation(
                f"{name} has only twelve-month values. Its months were worked back from their "
                "latest unbroken run, and the shape of the year comes from the asset.",
                NOTE,
            )
        elif not each.density_corrected:
            yield Limitation(f"{name} is used without a correction for air density.", NOTE)


def _future(result: OperatingResult) -> Iterator[Limitation]:
    drift = result.drift
    if drift.is_clear:
        yield Limitation(
            f"At equal wind, output has changed by {signed(drift.measured_pct)}% a year. Either "
            "the asset or the reference is changing."
        )
    text = "The P50 is for the asset's state in the year after the record, with no later ageing."
    if drift.rate_pct < -0.05:
        kept = sum((1 + drift.rate_pct / 100) ** year for year in range(20)) / 20
        text += (
            f" If the drift of {signed(drift.rate_pct)}% a year went on, the mean of 20 years "
            f"would be {pct(100 - 100 * kept, 0)} lower."
        )
    yield Limitation(text, NOTE)
    yield Limitation(
        "The P99 assumes normal errors. A breakdown can cost one turbine much of a year, so on "
        "real turbines a single year falls below it more often than once in a hundred.",
        NOTE,
    )
