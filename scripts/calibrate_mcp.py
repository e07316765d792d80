"""Choose the constants of `auto` and of the uncertainty, and test them on stations left out.

python scripts/calibrate_mcp.py PROJECT FROM TO
"""

import itertools
import sys
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.error_studies.network import BEST_NEIGHBOURS
from windyield.analysis.error_studies.trials import StudyPlan, group_campaigns, measured_means
from windyield.analysis.mcp import uncertainty
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.methods import auto
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS
from windyield.analysis.statistics import Z
from windyield.analysis.timeline import Wind
from windyield.etl.warehouse.access import reading
from windyield.settings.periods import parse_bounds
from windyield.workflows.error_studies import read_network, stations_with_speeds

GRID = [
    auto.AutoConstants(*values)
    for values in itertools.product((100, 400, 1600), (0.003, 0.01, 0.03), (0.4, 0.7, 0.9))
]
# Aiming a little above 80% leaves room for climates that are not in the calibration.
TARGET = 0.82


def campaigns_of(pairs: Sequence[Pair], months: int, references: int | None) -> list[Campaigns]:
    """Split a site's record into campaigns, with the best few references or each in turn."""
    choices = [pairs] if references else [[pair] for pair in pairs]
    plan = StudyPlan((), months)
    return [one for some in choices for _, one in group_campaigns(some, plan, references or 1)]


def tune_auto(sites: Sequence[Sequence[Pair]]) -> None:
    """Print the best constants of `auto` in the grid, and their errors on stations left out."""

    def squared_errors(groups: Sequence[Campaigns], constants: auto.AutoConstants) -> float:
        ratios = [auto.predict(one, constants).mean_ms / measured_means(one)[0] for one in groups]
        return float(np.mean((np.concatenate(ratios) - 1) ** 2))

    cases = [[campaigns_of(pairs, n, BEST_NEIGHBOURS) for n in (3, 12)] for pairs in sites]
    # By constants, site and campaign length.
    errors = np.array([[[squared_errors(g, c) for g in site] for site in cases] for c in GRID])
    losses = (errors / errors.mean(axis=(0, 1))).sum(axis=2)
    without = (losses.sum(axis=1, keepdims=True) - losses).argmin(axis=0)
    left_out = errors[without, np.arange(len(sites))]
    rmse_pct = 100 * np.sqrt(errors.mean(axis=1))
    print("Best on all stations:", GRID[losses.sum(axis=1).argmin()])
    print("RMSE % at 3 and 12 months")
    print("  each station with constants chosen without it", 100 * np.sqrt(left_out.mean(axis=0)))
    print("  best and worst of the grid", rmse_pct.min(axis=0), rmse_pct.max(axis=0))


def tune_uncertainty(sites: Sequence[Sequence[Pair]]) -> None:
    """Fit the constants of the uncertainty, and print their coverage on stations left out."""
    kinds = (("auto", BEST_NEIGHBOURS), ("auto", 1), ("linear", 1), ("linear", None))
    cases = list(itertools.product(kinds, (3, 6, 12, 24)))
    parts = []
    for (case, ((name, references), months)), (site, pairs) in itertools.product(
        enumerate(cases), enumerate(sites)
    ):
        for one in campaigns_of(pairs, months, references):
            prediction = METHODS[name].predict(one)
            found = uncertainty.variance_terms(one, prediction)
            miss = np.abs(measured_means(one)[0] / prediction.mean_ms - 1)
            labels = np.outer([case, site], np.ones(len(miss)))
            parts.append(np.vstack([labels, miss, found.method_variance, found.factors]))
    table = np.hstack(parts)
    case_of, site_of, misses = table[0].astype(int), table[1], table[2]
    evidence = uncertainty.VarianceTerms(table[4:], table[3])
    # Each case counts alike, however many campaigns it has and however large their errors.
    weights = 1 / np.bincount(case_of, misses)[case_of]

    def fit(used: Bools) -> uncertainty.UncertaintyConstants:
        def pinball(logs: Floats) -> float:
            over = misses - Z[90] * evidence.sigma(uncertainty.UncertaintyConstants(*np.exp(logs)))
            return float((weights * np.maximum(TARGET * over, (TARGET - 1) * over))[used].sum())

        found = minimize(pinball, np.log(astuple(uncertainty.CONSTANTS)), method="Nelder-Mead")
        return uncertainty.UncertaintyConstants(*np.exp(found.x).round(4).tolist())

    print("Fitted to all stations:", fit(site_of >= 0))
    held = np.zeros(len(misses), dtype=np.bool_)
    for site in range(len(sites)):
        inside = misses <= Z[90] * evidence.sigma(fit(site_of != site))
        held |= inside & (site_of == site)
    print("In the 80% interval, each station with constants fitted without it")
    for case, ((name, references), months) in enumerate(cases):
        source = f"the best {references}" if references else "every station"
        print(f"  {name} from {source}, {months} months: {held[case_of == case].mean():.0%}")


def calibrate(winds: Sequence[Wind]) -> None:
    """Run both calibrations with each station as the site in turn."""
    np.set_printoptions(precision=3)
    references = [Reference(wind) for wind in winds]
    sites = [[Pair(wind, one) for one in references if one.wind is not wind] for wind in winds]
    tune_auto(sites)
    tune_uncertainty(sites)


if __name__ == "__main__":
    folder, first, last = sys.argv[1:]
    with reading(Path(folder) / "warehouse.duckdb") as db:
        stations, _ = read_network(db, stations_with_speeds(db), "hour", parse_bounds(first, last))
    calibrate(stations)
