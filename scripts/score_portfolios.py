"""Score portfolios' P-values on held-out years, for docs/validation/portfolios.md.

Usage: score_portfolios.py DATA WORK
"""

import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
from real_fleets import load

from windyield.analysis.portfolio.combining import OwnedEstimate, combined_horizons, plain_sum
from windyield.analysis.portfolio.forecast import forecast
from windyield.analysis.portfolio.wind import correlations
from windyield.analysis.statistics import Z
from windyield.etl.warehouse.access import reading
from windyield.settings.portfolio import PortfolioEntry
from windyield.settings.site import SiteEntry
from windyield.workflows.portfolio.loading import LoadedPortfolio

FLEETS = {"us": ("US plants", range(2009, 2017)), "dkm": ("Danish turbines", range(2017, 2020))}
MOST_ASSETS, SITES, PORTFOLIOS = 250, 10, 100
PLACES = """SELECT asset_id, latitude, longitude FROM assets
    SEMI JOIN monthly_production USING (asset_id)
    WHERE latitude IS NOT NULL AND coalesce(rated_kw, 500) >= 500
    ORDER BY md5(asset_id) LIMIT $most"""
YEARS = """SELECT asset_id, year(month), sum(energy_kwh) FROM monthly_production
    GROUP BY ALL HAVING count(energy_kwh) = 12"""


def snapshots(portfolio, keys, month):
    """Return these sites as they stood at the end of a month, if they had two years or more."""
    found = {}
    for site in portfolio.sites:
        if site.site_id in keys and site.has_begun(month - 23):
            references = [each.where(each.months <= month) for each in site.references]
            found[site.site_id] = replace(site, references=references).snapshot(month)
    return {key: each for key, each in found.items() if each.estimate and each.is_read[:, -1].all()}


def score(december, june, actual_kwh):
    """Score one portfolio's levels of the December before, and its forecast of June."""
    wind = correlations([x.wind for x in december])
    estimates = [OwnedEstimate.of_site(x.estimate, x.share) for x in december]
    ours, plain = combined_horizons(estimates, wind)[1], plain_sum(estimates)[1]
    independent_sd_kwh = np.hypot.reduce(
        [x.horizons[1].p50_kwh * x.horizons[1].sigma_pct / 100 for x in estimates]
    )
    june_forecast = forecast(june, correlations([x.wind for x in june]))
    lows = (
        ours.p90_kwh,
        ours.p99_kwh,
        plain.p90_kwh,
        ours.p50_kwh - Z[90] * independent_sd_kwh,
        june_forecast.p90_kwh,
    )
    held = [100 * (actual_kwh > low) for low in lows]
    inside = 100 * (june_forecast.p90_kwh < actual_kwh < june_forecast.p10_kwh)
    return [100 * (actual_kwh / ours.p50_kwh - 1), ours.sigma_pct, plain.sigma_pct, *held, inside]


def main(data, work):
    """Print the table, from the fleets in `data`. Their warehouses are built in `work`."""
    random = np.random.default_rng(0)
    print(
        "| Fleet | Sites | Mean error | σ | Plain σ | P90 | P99 | Plain | Independent | June "
        "P90 | 80% |"
    )
    for fleet, (name, years) in FLEETS.items():
        with reading(load(fleet, Path(data), Path(work)).path / "warehouse.duckdb") as db:
            places = {
                key: north + 0.7j * east for key, north, east in db.rows(PLACES, most=MOST_ASSETS)
            }
            made = {(key, year): kwh for key, year, kwh in db.rows(YEARS)}
            sites = {key: SiteEntry(asset=key, budget_kwh=1) for key in places}
            portfolio = LoadedPortfolio(db, fleet, PortfolioEntry(sites=list(sites)), sites)
        rows = defaultdict(list)
        for year in years:
            before = snapshots(
                portfolio, [x for x in sites if (x, year) in made], np.datetime64(f"{year - 1}-12")
            )
            during = snapshots(portfolio, before, np.datetime64(f"{year}-06"))
            keys = list(during)
            for _ in range(PORTFOLIOS):
                middle = places[random.choice(keys)]
                nearest = sorted(keys, key=lambda key, middle=middle: abs(places[key] - middle))
                for kind, own in (("spread", random.permutation(keys)), ("neighbours", nearest)):
                    chosen = own[:SITES]
                    actual_kwh = sum(made[key, year] for key in chosen)
                    rows[kind, year].append(
                        score([before[x] for x in chosen], [during[x] for x in chosen], actual_kwh)
                    )
        for kind in ("spread", "neighbours"):
            by_year = np.array([np.mean(rows[kind, year], axis=0) for year in years])
            print(f"| {name} | {kind} |", " | ".join(f"{x:.1f}" for x in by_year.mean(axis=0)), "|")
            print("  error and P90 by year:", by_year[:, [0, 3]].round(1).tolist(), flush=True)


main(*sys.argv[1:])
