"""Predict a site's known long term from each of its campaigns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Floats, Ints, divide
from windyield.analysis.error_studies.splits import split_record
from windyield.analysis.mcp.campaigns import Campaigns, FitOptions
from windyield.analysis.mcp.estimate import best_references, estimate
from windyield.analysis.mcp.extension import fill_pair_references
from windyield.analysis.mcp.methods.wind_index import monthly_powers
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.registry import Method
from windyield.analysis.statistics import Z
from windyield.analysis.timeline import MIN_COVERAGE
from windyield.common.errors import WindyieldError

# A neighbour with a much shorter record would be scored on a shorter, easier long term.
_COMPARABLE_RECORD = 0.8


@dataclass(frozen=True)
class StudyPlan:
    """The methods to test, and how to split the record into campaigns of `months`."""

    methods: tuple[Method, ...]
    months: int = 12
    split: str = "blocks"
    options: FitOptions = field(default_factory=FitOptions)
    seed: int = 0


class ShortRecordError(WindyieldError):
    """The record holds too few campaigns of the plan's length."""


@dataclass(frozen=True)
class Trials:
    """One method's predictions from one choice of references: labels, and a row a campaign."""

    labels: dict[str, str | int]
    columns: dict[str, NDArray[Any]]


def shared_months(pair: Pair, sectors: int) -> Bools:
    """Mark the concurrent period: the months in which the site has half the reference's data."""
    counts = pair.monthly_totals(sectors)[0]
    return np.asarray((counts > 0) & (2 * counts >= pair.reference.wind.monthly_counts))


def is_covered(pair: Pair, campaigns: Bools, sectors: int) -> Bools:
    """Mark the campaigns in which 90% of the periods are concurrent."""
    periods = campaigns @ pair.timeline.month_lengths
    return np.asarray(pair.overall(campaigns, sectors).count >= MIN_COVERAGE * periods)


def group_campaigns(
    pairs: Sequence[Pair], plan: StudyPlan, count: int, inside: Bools | None = None
) -> Iterator[tuple[Ints, Campaigns]]:
    """Yield the plan's campaigns with their numbers, grouped by their `count` best references."""
    sectors = plan.options.sectors
    inside = np.ones(len(pairs[0].timeline.months), dtype=np.bool_) if inside is None else inside
    records = np.array([shared_months(pair, sectors) & inside for pair in pairs])
    long_enough = records.sum(axis=1) >= _COMPARABLE_RECORD * records.sum(axis=1).max()
    months = split_record(records[long_enough].any(axis=0), plan.months, plan.split, plan.seed)
    eligible = (
        np.array([is_covered(pair, months, sectors) for pair in pairs]) & long_enough[:, None]
    )
    for chosen, numbers in best_references(pairs, months, eligible, count, sectors).items():
        group = fill_pair_references([pairs[one] for one in chosen])
        long_term = shared_months(group[0], sectors) & inside
        yield np.array(numbers), Campaigns(group, months[numbers], long_term, plan.options)


def run_trials(
    pairs: Sequence[Pair], plan: StudyPlan, most_references: int, inside: Bools | None = None
) -> list[Trials]:
    """Run the plan's methods on all its campaigns, optionally only `inside` some months.

    Methods that take one reference get each campaign's best, and the others `most_references`.
    """
    trials = []
    for joint in (False, True):
        if methods := [method for method in plan.methods if method.joint == joint]:
            for numbers, campaigns in group_campaigns(
                pairs, plan, most_references if joint else 1, inside
            ):
                trials += [_trial(method, campaigns, numbers, plan) for method in methods]
    return trials


def measured_means(campaigns: Campaigns) -> tuple[float, float]:
    """Return the site's concurrent mean speed and mean P(u) over the long term."""
    pair, months = campaigns.pair, campaigns.long_term
    overall = pair.overall(months[None], campaigns.sectors)
    complete = overall.count[0] == pair.site.monthly_counts @ months
    powers = pair.site.monthly_powers if complete else monthly_powers(pair)[2]
    return float(overall.mean_y[0]), float(powers @ months / overall.count[0])


def _trial(method: Method, campaigns: Campaigns, numbers: Ints, plan: StudyPlan) -> Trials:
    """Run one method on a group of campaigns, and set its predictions beside the truth."""
    result = estimate(method, campaigns)
    measured_ms, measured_power = campaigns.remember("measured", lambda: measured_means(campaigns))
    months, chosen = campaigns.pair.timeline.months, campaigns.months
    labels: dict[str, str | int] = {
        "site": campaigns.pair.site.name,
        "references": " + ".join(pair.reference.wind.name for pair in campaigns.pairs),
        "method": method.name,
        "quantity": method.quantity,
        "months": plan.months,
        "sectors": campaigns.sectors,
    }
    columns: dict[str, NDArray[Any]] = {
        "campaign": numbers,
        "first_month": months[chosen.argmax(axis=1)],
        "last_month": months[-1 - chosen[:, ::-1].argmax(axis=1)],
        "campaign_mean_ms": campaigns.overall.mean_y,
        "predicted_ms": result.prediction.mean_ms,
        "measured_ms": np.full(len(numbers), measured_ms),
        "energy_error_pct": _error_pct(result.prediction.power, measured_power),
        "uncertainty_pct": result.uncertainty_pct,
    }
    return Trials(labels, columns)


def _error_pct(predicted: Floats, measured: float) -> Floats:
    return 100 * (divide(predicted, np.asarray(measured)) - 1)


def to_frame(trials: Iterable[Trials]) -> pl.DataFrame:
    """Tabulate trials with one row a prediction.

    `error_pct` is in the method's quantity, and null without a fit.
    """
    trials = list(trials)
    if not trials:
        return pl.DataFrame()
    trial_of_row = np.repeat(np.arange(len(trials)), [len(t.columns["campaign"]) for t in trials])
    columns = {
        name: np.concatenate([t.columns[name] for t in trials]) for name in trials[0].columns
    }
    for name in ("first_month", "last_month"):
        columns[name] = columns[name].astype("datetime64[D]")
    speed_error = 100 * (pl.col("predicted_ms") / pl.col("measured_ms") - 1)
    error = pl.when(quantity="energy").then("energy_error_pct").otherwise(speed_error)
    # The interval is a share of the prediction, which is all that a user has.
    miss_pct = 100 * (1 / (1 + pl.col("error_pct") / 100) - 1).abs()
    return (
        pl.DataFrame([trial.labels for trial in trials])[trial_of_row]
        .hstack(pl.DataFrame(columns))
        .with_columns(error_pct=pl.when(error.is_finite()).then(error))
        .fill_nan(None)
        .with_columns(inside_80=miss_pct <= Z[90] * pl.col("uncertainty_pct"))
    )
