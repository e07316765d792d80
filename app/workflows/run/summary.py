"""Puts a run's result into sentences, for the terminal and the log."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from windyield.common.wording import count, energy, month, num, signed

if TYPE_CHECKING:
    from windyield.analysis.operating.low_output import LowAsset
    from windyield.workflows.run.changes import Correction, NewMeasurements, RunChanges
    from windyield.workflows.run.job import RunResult, SiteChange

Item = TypeVar("Item")


def summary_lines(result: "RunResult", most: int | None) -> Iterator[str]:
    """Yield the lines of a run's summary, with up to `most` under each heading."""
    yield from _listed(
        "Data checks (see the view data_checks)",
        result.checks,
        lambda found: f"{found.check}: {num(found.rows)}, such as {found.example}",
        None,
    )
    news = list(_change_lines(result.changes, most))
    yield from news or ["No new or corrected data."]
    yield from _listed(
        "Stale references",
        result.changes.stale_references,
        lambda each: f"{each.station_id} ends in {month(each.last_month)}",
        most,
    )
    yield from _listed("P50", result.sites, _p50_line, None)
    yield f"Reports written: {', '.join(result.reports) or 'none'}."
    yield f"Run {result.run_id} ended with {count(len(result.errors), 'error')}. Log: {result.log}"


def log_lines(result: "RunResult") -> Iterator[str]:
    """Yield the lines for the log: all that the terminal shows, with no list cut short."""
    yield "Result:"
    for outcome in result.files:
        if outcome.status == "loaded":
            yield f"Load {outcome.load_id}: {outcome.file} ({outcome.format})"
            yield from (f"  - {note}" for note in outcome.notes)
        elif outcome.status != "failed":
            yield f"{outcome.status.capitalize()} {outcome.file}: {outcome.message}"
    yield from (f"Warning: {warning}" for warning in result.warnings)
    yield from (f"Error: {error}" for error in result.errors)
    yield from summary_lines(result, None)


def _change_lines(changes: "RunChanges", most: int | None) -> Iterator[str]:
    """Yield the lines on new and corrected data, and on assets that need attention."""
    if new := changes.new_months:
        span = month(new[0].month) + (f" to {month(new[-1].month)}" if len(new) > 1 else "")
        total = sum(each.assets for each in new)
        yield f"New months: {span}, with {count(total, 'energy value')}."
    yield from _listed(
        "New measurements",
        changes.new_measurements,
        _measurements_line,
        most,
    )
    yield from _listed(
        "Corrected (see the view corrections)", changes.corrections, _correction_line, most
    )
    yield from _listed(
        "Stopped reporting",
        changes.stopped_reporting,
        lambda each: f"{each.asset_id}, after {month(each.last_month)}",
        most,
    )
    yield from _listed("Well below their index", changes.below_index, _low_line, most)


def _listed(
    title: str, items: Sequence[Item], line: Callable[[Item], str], most: int | None
) -> Iterator[str]:
    """Yield a heading and a line for each of the first `most` items, or nothing for no items."""
    if items:
        yield f"{title}:"
        yield from (f"  {line(item)}" for item in items[:most])
        if most is not None and len(items) > most:
            yield f"  and {num(len(items) - most)} more, in the log"


def _measurements_line(each: "NewMeasurements") -> str:
    corrected = f", {count(each.corrected, 'value')} corrected" if each.corrected else ""
    return f"{each.station_id}: {each.first_utc:%Y-%m-%d} to {each.last_utc:%Y-%m-%d}{corrected}"


def _correction_line(each: "Correction") -> str:
    change = f"{each.old_value:,.10g} to {each.new_value:,.10g}"
    return f"{each.subject}, {month(each.month)}: {each.field} from {change}"


def _low_line(each: "LowAsset") -> str:
    period = ("the twelve months to " if each.months > 1 else "") + month(each.month)
    return f"{each.asset_id}: {num(each.share_of_expected_pct)}% of the expected in {period}"


def _p50_line(site: "SiteChange") -> str:
    if site.change_pct is None or site.previous_p50_kwh is None:
        moved = "new"
    elif abs(site.change_pct) < 1e-4:
        moved = "unchanged"
    else:
        moved = f"{signed(site.change_pct, 2)}% from {energy(site.previous_p50_kwh)}"
    return f"{site.site_id}: {energy(site.p50_kwh)} a year ({moved})"
