"""Back-tests of a site and of a network, read from the warehouse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from threadpoolctl import threadpool_limits

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.error_studies.backtest import Backtest, backtest
from windyield.analysis.error_studies.energy_map import EnergyMap, energy_map
from windyield.analysis.error_studies.network import PAIRINGS, Network, pool
from windyield.analysis.error_studies.study import Study, variations
from windyield.analysis.error_studies.trials import Plan
from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.mcp.registry import METHODS, methods_named
from windyield.analysis.mcp.winds import Period, Wind, align
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.studies.channels import resolve_unshadowed
from windyield.studies.mcp import Bounds, checked_period, read, read_references, resolve_all
from windyield.studies.periods import When, bounds
from windyield.studies.power_curves import read_power_curve
from windyield.studies.provenance import loads_behind
from windyield.studies.series import resolve_series, shortest_period
from windyield.studies.workers import Progress, each_with_the_rest


@dataclass(frozen=True)
class Setup:
    """The options that `backtest` and `network` share, checked."""

    plan: Plan
    lengths: tuple[int, ...]
    period: Period | None
    bounds: Bounds
    power_curve: str | None


def set_up(
    methods: str | Sequence[str],
    months: int | Sequence[int],
    split: str,
    sectors: int,
    seed: int,
    period: str | None,
    dates: tuple[When, When],
    power_curve: str | None,
) -> Setup:
    chosen = tuple(methods_named([methods] if isinstance(methods, str) else methods))
    lengths = (months,) if isinstance(months, int) else tuple(months) or (Plan.months,)
    plans = [Plan(chosen, length, split, FitOptions(sectors), seed) for length in lengths]
    return Setup(plans[0], lengths, checked_period(period), bounds(*dates), power_curve)


def study_backtest(
    db: Database, site: str, references: Sequence[str], setup: Setup, shift: float | str = 0
) -> Backtest:
    if site in references:
        raise UsageError(f"{site} is both the site and a reference. Name another reference.")
    if shift == "auto":
        raise UsageError(
            "--shift auto would show each campaign the site's other data. Give the hours; "
            "`windyield mcp` finds them."
        )
    series = resolve_all(db, site, references)
    period = setup.period or shortest_period(max(one.interval_s for one in series))
    measured = read(db, series[0], period, setup.bounds)
    records, _ = read_references(db, series[1:], None, period, setup.bounds, shift)
    site_wind, *winds = align([measured, *records], period)
    with threadpool_limits(1):
        return backtest(site_wind, winds, setup.plan, setup.lengths, _energy_map(db, setup))


def study_network(
    db: Database,
    stations: Sequence[str],
    setup: Setup,
    pairing: str,
    *,
    other_sectors: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Network:
    if pairing not in PAIRINGS:
        raise UsageError(f"--pairs is {pairing!r}; give all or best.")
    energy = _energy_map(db, setup)
    winds, skipped = read_network(db, stations, setup.period, setup.bounds)
    plans = variations(setup.plan, setup.lengths, other_sectors=other_sectors)
    work = partial(PAIRINGS[pairing], plans=plans)
    parts = each_with_the_rest(work, winds, scheduler, progress or (lambda done, total: None))
    result = pool(parts, winds, pairing, plans, _distances_km(db, winds), energy)
    return replace(result, warnings=(*skipped, *result.warnings))


def read_network(
    db: Database, names: Sequence[str], period: Period | None, dates: Bounds
) -> tuple[list[Wind], list[str]]:
    """The named series, or else every station's, with a warning for each that has no data."""
    everything = "SELECT DISTINCT station_id FROM channels WHERE quantity = 'speed' ORDER BY 1"
    records, skipped = [], []
    stations = [
        resolve_unshadowed(db, one) for one in dict.fromkeys(names or db.column(everything))
    ]
    finest_pair_s = sorted(one.interval_s for one in stations)[:2]
    period = period or shortest_period(max(finest_pair_s, default=0))
    for series in stations:
        try:
            records.append(read(db, series, period, dates))
        except WindyieldError as error:
            skipped.append(f"Left out: {error}")
    if len(records) < 2:
        raise WindyieldError(
            f"A network needs 2 stations with wind speeds in the period, and has {len(records)}. "
            "Load more with `windyield ingest`, or widen --from and --to."
        )
    return align(records, period), skipped


def _station_ids(db: Database, names: Sequence[str]) -> list[str]:
    known = set(db.column("SELECT station_id FROM channels"))
    return [name if name in known else resolve_series(db, name).station_id for name in names]


def _distances_km(db: Database, winds: Sequence[Wind]) -> dict[tuple[str, str], float]:
    rows = db.rows(
        """WITH placed AS (FROM stations WHERE latitude IS NOT NULL)
        SELECT a.station_id, b.station_id,
            distance_km(a.latitude, a.longitude, b.latitude, b.longitude)
        FROM placed a, placed b"""
    )
    between = {(a, b): distance for a, b, distance in rows}
    names = [wind.name for wind in winds]
    ids = dict(zip(names, _station_ids(db, names), strict=True))
    return {
        (a, b): between[ids[a], ids[b]] for a in ids for b in ids if (ids[a], ids[b]) in between
    }


def _energy_map(db: Database, setup: Setup) -> EnergyMap:
    if setup.power_curve is None:
        return energy_map()
    curve = read_power_curve(db, setup.power_curve, STANDARD_DENSITY_KG_M3)
    return energy_map(curve, setup.power_curve)


def report_context(
    db: Database, result: Study, series: Sequence[str], setup: Setup, shift: float | str
) -> tuple[str, dict[str, Any]]:
    """The template of a study's PDF, and what it needs beside the result."""
    curves = [setup.power_curve] if setup.power_curve else []
    settings = {
        "Campaign length, months": ", ".join(map(str, setup.lengths)),
        "Split": result.split,
        "Sectors": result.sectors,
        "Averaging period": result.period,
        "Shift of the references, h": shift,
        "Seed": setup.plan.seed,
    }
    return f"error_study/{'network' if isinstance(result, Network) else 'pair'}.html", {
        "inputs": loads_behind(db, stations=_station_ids(db, series), curves=curves),
        "settings": settings,
        "catalogue": METHODS,
    }
