"""The years since a pair's relation last changed (Siddabathini 2008), found automatically."""

from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, divide
from windyield.analysis.consistency.changes import SECOND_PENALTY, Changes, find_changes
from windyield.analysis.error_studies.trials import is_covered, shared_months
from windyield.analysis.mcp.campaigns import Campaigns, FitOptions
from windyield.analysis.mcp.methods import linear
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.timeline import MIN_COVERAGE


@dataclass(frozen=True)
class YearlyRatios:
    """Predicted over measured mean speed, by `linear` fitted to each whole calendar year.

    The years from `start_year` to `end_year` are also the long term that is predicted.
    """

    start_year: int
    end_year: int
    cov_pct: float
    years: Ints = field(repr=False)
    ratios: Floats = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class ConsistentPeriod(YearlyRatios):
    """The yearly ratios since the last change in a pair's relation."""

    # The pair it was found from. A rise in the ratio is a rise at the site, or a fall here.
    reference: str
    changes: Changes
    whole_record: YearlyRatios
    # The same search inside the first, with a lower penalty. It often follows mere noise.
    second: YearlyRatios


def consistent_period(pair: Pair, options: FitOptions) -> ConsistentPeriod | None:
    """Find the years since a pair's relation last changed. None without a whole calendar year."""
    whole = _yearly_ratios(pair, options, shared_months(pair, options.sectors))
    if whole is None:
        return None
    changes = find_changes(whole.years, whole.ratios)
    first = _since(pair, options, whole, changes)
    second = _since(pair, options, first, find_changes(first.years, first.ratios, SECOND_PENALTY))
    name = pair.reference.wind.name
    return ConsistentPeriod(
        **vars(first), reference=name, changes=changes, whole_record=whole, second=second
    )


def months_in_years(pair: Pair, start_year: int, end_year: int) -> Bools:
    """Mark the months from the start of one year to the end of another."""
    return (pair.timeline.years >= start_year) & (pair.timeline.years <= end_year)


def _since(pair: Pair, options: FitOptions, ratios: YearlyRatios, changes: Changes) -> YearlyRatios:
    """Recompute the yearly ratios with only the years since the last change as the long term."""
    if changes.since_year == ratios.start_year:
        return ratios
    inside = months_in_years(pair, changes.since_year, ratios.end_year)
    return _yearly_ratios(pair, options, inside & shared_months(pair, options.sectors)) or ratios


def _yearly_ratios(pair: Pair, options: FitOptions, long_term: Bools) -> YearlyRatios | None:
    """Predict the long term from each whole year in it. None if no year gives a fit."""
    years = np.unique(pair.timeline.years[long_term])
    months = pair.timeline.years == years[:, None]
    whole = is_covered(pair, months, options.sectors) & (months.sum(axis=1) >= MIN_COVERAGE * 12)
    if not whole.any():
        return None
    predicted = linear.predict(Campaigns((pair,), months[whole], long_term, options)).mean_ms
    ratios = divide(predicted, pair.overall(long_term[None], options.sectors).mean_y)
    years, ratios = years[whole][ratios > 0], ratios[ratios > 0]
    if not len(years):
        return None
    cov_pct = float(100 * ratios.std(ddof=1)) if len(years) > 1 else np.nan
    return YearlyRatios(int(years[0]), int(years[-1]), cov_pct, years, ratios)
