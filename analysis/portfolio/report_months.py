"""Chooses the months that a portfolio's reports cover."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from windyield.analysis.limitations import limitation, with_limitations
from windyield.analysis.months import as_date
from windyield.analysis.portfolio.portfolio import Month
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.common import wording

# Of the months that arrive together, only this many before the newest get a report.
_MAX_NEW_MONTHS = 12


def report_month(day: date) -> Month:
    """Return the month that holds this day."""
    return np.datetime64(day, "M")


def months_to_report(
    newest: Month,
    complete: Month | None,
    last_reported: date | None,
    corrected: Iterable[Month],
) -> list[Month]:
    """Return the months whose reports a run brings up to date, in order.

    These are the `newest` month of any site, the newest that is `complete` for all sites, up to
    twelve months between `last_reported` and the newest, and those with `corrected` readings.
    """
    due = {newest, *corrected}
    if complete is not None:
        due.add(complete)
    if last_reported:
        due |= set(np.arange(report_month(last_reported) + 1, newest)[-_MAX_NEW_MONTHS:])
    return sorted(due)


def with_late_sites(
    result: PortfolioResult, newest: Month, late_sites: Callable[[Month], Sequence[str]]
) -> PortfolioResult:
    """Add a note on the sites that hold back the next month, if any site has a later month."""
    following = report_month(result.report_month) + 1
    if following > newest:
        return result
    sites = wording.listed(late_sites(following) or late_sites(newest))
    note = limitation("late-site/newer", sites=sites, month=wording.month(as_date(following)))
    return with_limitations(replace(result, late=(*result.late, note.text)), [note])
