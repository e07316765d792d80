"""The error study over the pairs of a network, in parts that can run anywhere."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.consistency.stations import check_stations
from windyield.analysis.error_studies import checks, scores, study
from windyield.analysis.error_studies.consistent_period import consistent_period
from windyield.analysis.error_studies.energy_map import EnergyMap
from windyield.analysis.error_studies.scores import ScoreTable
from windyield.analysis.error_studies.trials import (
    ShortRecordError,
    StudyPlan,
    Trials,
    group_campaigns,
    run_trials,
    shared_months,
    to_frame,
)
from windyield.analysis.limitations import with_limitations
from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.mcp.pair import Pair, correlation
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.timeline import Wind

BEST_NEIGHBOURS = 4


@dataclass(frozen=True, kw_only=True)
class PairSummary:
    """One pair's correlation, distance and scatter of predictions.

    The COVs are of `linear`'s yearly ratios: in all years, and in the two consistent periods.
    """

    site: str
    reference: str
    correlation: float
    cov_pct: float = np.nan
    consistent_cov_pct: float = np.nan
    second_cov_pct: float = np.nan
    consistent_from_year: int | None = None
    distance_km: float = np.nan


@dataclass(frozen=True)
class StationTrials:
    """One station's part of a network study, which can be computed apart from the rest."""

    trials: list[Trials]
    pairs: list[PairSummary]


@dataclass(frozen=True, repr=False)
class Network(study.Study):
    """The errors of the MCP methods, pooled over the pairs of a network of stations."""

    stations: tuple[str, ...]
    # "all" or "best".
    pairing: str
    pairs: int
    # Of each method.
    predictions: int
    by_site: dict[str, ScoreTable]
    error_correlation_by_site: dict[str, dict[str, dict[str, float]]]
    by_pair: tuple[PairSummary, ...]
    # Pearson's r across the pairs, for each of the three COVs.
    cov_against_correlation: dict[str, float]
    cov_against_distance: dict[str, float]


def study_all_from(
    station: Reference, others: Sequence[Reference], plans: Sequence[StudyPlan]
) -> StationTrials:
    """Predict every other station from this one, whose sectors and bins they all share."""
    # A reference of its own, so that its cached arrays are freed when it is done.
    part, reference = StationTrials([], []), Reference(station.wind)
    for site in others:
        pair = Pair(site.wind, reference)
        if trials := _trials_if_long_enough([pair], plans, 1):
            part.trials.extend(trials)
            part.pairs.append(_summary(pair, plans[0].options))
    return part


def study_best_for(
    station: Reference, others: Sequence[Reference], plans: Sequence[StudyPlan]
) -> StationTrials:
    """Predict this station from the neighbours that correlate best within each campaign."""
    pairs = [Pair(station.wind, other) for other in others]
    trials = _trials_if_long_enough(pairs, plans, BEST_NEIGHBOURS)
    used = (
        [campaigns.pair for _, campaigns in group_campaigns(pairs, plans[0], 1)] if trials else []
    )
    return StationTrials(trials, [_summary(pair, plans[0].options) for pair in used])


PAIRINGS = {"all": study_all_from, "best": study_best_for}


def study_part(
    place: int, stations: Sequence[Reference], pairing: str, plans: Sequence[StudyPlan]
) -> StationTrials:
    """Compute the part of the study for the station at index `place`."""
    return PAIRINGS[pairing](stations[place], [*stations[:place], *stations[place + 1 :]], plans)


def _trials_if_long_enough(
    pairs: Sequence[Pair], plans: Sequence[StudyPlan], most_references: int
) -> list[Trials]:
    """Run the plans for which the record is at least two campaigns long.

    A shorter record would mostly be predicting itself. If the first plan cannot run, none does.
    """
    sectors = plans[0].options.sectors
    record = max(shared_months(pair, sectors).sum() for pair in pairs)
    possible = [plan for plan in plans if 2 * plan.months <= record]
    if plans[0] not in possible:
        return []
    return [trial for plan in possible for trial in run_trials(pairs, plan, most_references)]


def _summary(pair: Pair, options: FitOptions) -> PairSummary:
    """Summarise a pair's correlation and yearly scatter."""
    whole = pair.overall(shared_months(pair, options.sectors)[None], options.sectors)
    summary = PairSummary(
        site=pair.site.name,
        reference=pair.reference.wind.name,
        correlation=float(whole.correlation[0]),
    )
    if (period := consistent_period(pair, options)) is None:
        return summary
    return replace(
        summary,
        cov_pct=period.whole_record.cov_pct,
        consistent_cov_pct=period.cov_pct,
        second_cov_pct=period.second.cov_pct,
        consistent_from_year=period.start_year,
    )


def pool_network(
    parts: Sequence[StationTrials],
    winds: Sequence[Wind],
    pairing: str,
    plans: Sequence[StudyPlan],
    distances_km: Mapping[tuple[str, str], float],
    energy: EnergyMap,
) -> Network:
    """Combine the stations' parts into the scores of the whole network."""
    plan, timeline = plans[0], winds[0].timeline
    predictions = to_frame(trial for part in parts for trial in part.trials)
    if (main := study.main_predictions(predictions, plan)).is_empty():
        raise ShortRecordError(
            f"No two of the {len(winds)} stations share {2 * plan.months} months with a campaign "
            f"of {plan.months} that is 90% covered."
        )
    pairs = [
        replace(one, distance_km=distances_km.get((one.site, one.reference), np.nan))
        for part in parts
        for one in part.pairs
    ]
    case = ["site", "campaign", *(["references"] if pairing == "all" else [])]
    by_site = sorted(main.partition_by("site", as_dict=True).items())
    consistency = check_stations(winds)
    limitations = (
        *checks.check_left_out(winds, main, len(pairs) if pairing == "all" else None),
        *checks.check_campaigns(main, plan.months, len(timeline.months)),
        *consistency.limitations(),
    )
    result = Network(
        **study.common_fields(predictions, plan, [one.months for one in plans], case),
        period=timeline.period,
        first_month=timeline.months[0].item(),
        last_month=timeline.months[-1].item(),
        energy_map=energy,
        consistency=consistency,
        stations=tuple(wind.name for wind in winds),
        pairing=pairing,
        pairs=len(pairs),
        predictions=main.n_unique(case),
        by_site={str(site): scores.score(rows) for (site,), rows in by_site},
        error_correlation_by_site={
            str(site): scores.error_correlation(rows, case) for (site,), rows in by_site
        },
        by_pair=tuple(sorted(pairs, key=lambda one: (one.site, one.reference))),
        cov_against_correlation=_cov_against([one.correlation for one in pairs], pairs),
        cov_against_distance=_cov_against([one.distance_km for one in pairs], pairs),
    )
    return with_limitations(result, limitations)


def _cov_against(values: Sequence[float], pairs: Sequence[PairSummary]) -> dict[str, float]:
    """Correlate one value a pair with each of the pairs' three COVs."""
    found = {}
    for name in ("cov_pct", "consistent_cov_pct", "second_cov_pct"):
        both = np.array([values, [getattr(one, name) for one in pairs]])
        both = both[:, np.isfinite(both).all(axis=0)]
        found[name] = correlation(*both) if both.shape[1] > 2 else np.nan
    return found
