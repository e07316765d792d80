"""The error study of one site against its references."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from windyield.analysis.consistency.stations import check_stations
from windyield.analysis.error_studies import checks, scores, study
from windyield.analysis.error_studies.consistent_period import (
    ConsistentPeriod,
    consistent_period,
    months_in_years,
)
from windyield.analysis.error_studies.energy_map import EnergyMap
from windyield.analysis.error_studies.scores import ScoreTable
from windyield.analysis.error_studies.trials import (
    ShortRecordError,
    StudyPlan,
    run_trials,
    shared_months,
    to_frame,
)
from windyield.analysis.limitations import with_limitations
from windyield.analysis.mcp import diagnostics
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.extension import fill_references
from windyield.analysis.mcp.methods import rolling
from windyield.analysis.mcp.overlap import overlapping_references
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.results import Residuals
from windyield.analysis.timeline import Wind, within
from windyield.common.errors import WindyieldError
from windyield.common.wording import count

# The campaign lengths, in months, that Hirai and Siddabathini report.
_STANDARD_LENGTHS = (3, 6, 9, 12, 24, 36)
_MIN_CAMPAIGNS = 2


@dataclass(frozen=True, repr=False)
class Backtest(study.Study):
    """The errors of the MCP methods at one site, from campaigns cut out of its long record."""

    site: str
    # Each with its correlation over the whole record.
    references: dict[str, float]
    windows: int
    # With each reference alone.
    by_reference: dict[str, ScoreTable]
    consistent_period: ConsistentPeriod | None
    # The study repeated inside the consistent period.
    consistent_methods: ScoreTable
    # Of `rolling`, fitted to the whole record of the best reference.
    residuals: Residuals


def backtest(
    site: Wind,
    references: Sequence[Wind],
    plan: StudyPlan,
    lengths: Sequence[int],
    energy: EnergyMap,
) -> Backtest:
    """Predict a site's known long term from each of its campaigns, and score the methods.

    The plan is also run with the other campaign `lengths` in months, and with or without sectors.
    """
    references, left_out = overlapping_references(site, references)
    concurrent = site.known & np.any([one.known for one in references], axis=0)
    site, *references = within([site, *references], site.timeline.monthly_sums(concurrent) > 0)
    pairs = [Pair(site, one) for one in fill_references([Reference(one) for one in references])]
    record = shared_months(pairs[0], plan.options.sectors)
    main = to_frame(run_trials(pairs, plan, len(pairs)))
    windows = 0 if main.is_empty() else main["campaign"].n_unique()
    _require_campaigns(site, plan, windows, int(record.sum()))

    standard = [n for n in _STANDARD_LENGTHS if n * _MIN_CAMPAIGNS <= record.sum()]
    plans = study.plan_variations(plan, [*lengths, *standard], other_sectors=True)[1:]
    others = to_frame(trial for one in plans for trial in run_trials(pairs, one, len(pairs)))
    correlations = {
        pair.reference.wind.name: float(pair.overall(record[None], 1).correlation[0])
        for pair in pairs
    }
    best = pairs[int(np.argmax(np.nan_to_num(list(correlations.values()))))]
    period = consistent_period(best, plan.options)
    consistency = check_stations([site, *references])
    # Two series can only be tested as a pair, which the consistent period does more keenly.
    consistency = consistency if len(pairs) > 1 else replace(consistency, tested=False, breaks=())
    limitations = (
        *left_out,
        *checks.check_campaigns(main, plan.months, int(record.sum())),
        *checks.check_period(site, best.reference.wind, period),
        *consistency.limitations(),
    )
    result = Backtest(
        **study.common_fields(pl.concat([main, others]), plan, lengths, ["campaign"]),
        period=site.timeline.period,
        first_month=site.timeline.months[0].item(),
        last_month=site.timeline.months[-1].item(),
        energy_map=energy,
        consistency=consistency,
        site=site.name,
        references=correlations,
        windows=windows,
        by_reference={
            name: scores.score(to_frame(run_trials([pair], plan, 1)) if len(pairs) > 1 else main)
            for name, pair in zip(correlations, pairs, strict=True)
        },
        consistent_period=period,
        consistent_methods=_scores_in_consistent_period(period, pairs, plan, main),
        residuals=_residuals(Campaigns((best,), record[None], record, plan.options)),
    )
    return with_limitations(result, limitations)


def _require_campaigns(site: Wind, plan: StudyPlan, windows: int, record_months: int) -> None:
    if windows < _MIN_CAMPAIGNS:
        raise ShortRecordError(
            f"A back-test needs {_MIN_CAMPAIGNS} campaigns of {plan.months} months, each 90% "
            f"covered, and {site.name} has fewer in its {count(record_months, 'concurrent month')}."
        )


def _scores_in_consistent_period(
    period: ConsistentPeriod | None, pairs: Sequence[Pair], plan: StudyPlan, main: pl.DataFrame
) -> ScoreTable:
    if period is None or period.start_year == period.whole_record.start_year:
        return scores.score(main)
    months = months_in_years(pairs[0], period.start_year, period.end_year)
    return scores.score(to_frame(run_trials(pairs, plan, len(pairs), months)))


def _residuals(whole: Campaigns) -> Residuals:
    """Return the residuals of `rolling` over the whole record."""
    series = rolling.predict(whole).series(0)
    if np.isnan(series).all():
        raise WindyieldError(
            f"{whole.pair.reference.wind.name} reads the same speed throughout, so nothing can be "
            "predicted from it. Check its file, or choose another reference."
        )
    return diagnostics.residuals(whole.pair.y, series, series)
