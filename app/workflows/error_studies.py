"""`backtest` and `network`: the error studies of a site and of many."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from threadpoolctl import threadpool_limits

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.error_studies.backtest import Backtest, backtest
from windyield.analysis.error_studies.energy_map import EnergyMap, energy_map
from windyield.analysis.error_studies.network import PAIRINGS, Network, pool, study_part
from windyield.analysis.error_studies.study import Study, variations
from windyield.analysis.error_studies.trials import Plan
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS, methods_named
from windyield.analysis.timeline import Period, Wind, align
from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import resolve_all, resolve_unshadowed
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import loads_behind
from windyield.inputs.series import resolve_series
from windyield.inputs.wind_means import checked_period, read_means, read_shifted, shortest_period
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.choices import one_or_several, require_one_of
from windyield.settings.periods import Bounds, When, bounds
from windyield.workflows.cluster import Progress, on_cluster
from windyield.workflows.cores import helpers
from windyield.workspace import File, Workspace

_STATIONS_A_HELPER = 6


@dataclass(frozen=True)
class Setup:
    """The options that `backtest` and `network` share, checked."""

    plan: Plan
    lengths: tuple[int, ...]
    period: Period | None
    bounds: Bounds
    power_curve: str | None


def set_up(
    methods: str | Sequence[str] = (),
    months: int | Sequence[int] = (),
    split: str = "blocks",
    sectors: int = 12,
    seed: int = 0,
    period: str | None = None,
    dates: tuple[When, When] = (None, None),
    power_curve: str | None = None,
) -> Setup:
    chosen = tuple(methods_named(one_or_several(methods)))
    lengths = (months,) if isinstance(months, int) else tuple(months) or (Plan.months,)
    plans = [Plan(chosen, length, split, FitOptions(sectors), seed) for length in lengths]
    return Setup(plans[0], lengths, checked_period(period), bounds(*dates), power_curve)


def study_site(
    space: Workspace,
    site: str,
    references: Sequence[str],
    setup: Setup,
    shift: float | str = 0,
    pdf: File = None,
    output: File = None,
) -> Backtest:
    check_table_name(output)
    if site in references:
        raise UsageError(f"{site} is both the site and a reference. Name another reference.")
    if shift == "auto":
        raise UsageError(
            "--shift auto would show each campaign the site's other data. Give the hours; "
            "`windyield mcp` finds them."
        )
    with space.read() as db:
        series = resolve_all(db, site, references)
        period = setup.period or shortest_period(max(one.interval_s for one in series))
        measured = read_means(db, series[0], period, setup.bounds)
        records, _ = read_shifted(db, series[1:], None, period, setup.bounds, shift)
        site_wind, *winds = align([measured, *records], period)
        with threadpool_limits(1):
            result = backtest(site_wind, winds, setup.plan, setup.lengths, _energy_map(db, setup))
        write_table(result.table, output)
        _publish(space, db, result, [site, *result.references], setup, shift, pdf)
    return result


def study_network(
    space: Workspace,
    stations: Sequence[str],
    setup: Setup,
    pairing: str,
    scheduler: str | None,
    progress: Progress | None,
    pdf: File,
    output: File,
) -> Network:
    check_table_name(output)
    require_one_of("--pairs", pairing, PAIRINGS)
    with space.read() as db:
        energy = _energy_map(db, setup)
        names, report = stations or stations_with_speeds(db), progress or (lambda done, total: None)
        plans = variations(setup.plan, setup.lengths, other_sectors=pdf is not None)
        work = partial(study_part, pairing=pairing, plans=plans)
        most = 0 if scheduler else len(names) // _STATIONS_A_HELPER
        with helpers(most, study_part.__module__) as cores, threadpool_limits(1):
            winds, skipped = read_network(db, names, setup.period, setup.bounds)
            shared = list(map(Reference, winds))
            if scheduler is None:
                jobs = [partial(work, place) for place in range(len(winds))]
                parts = cores.each(jobs, lambda done: report(done, len(jobs)), [shared])
            else:
                parts = on_cluster(work, shared, scheduler, report)
        pooled = pool(parts, winds, pairing, plans, _distances_km(db, winds), energy)
        result = with_limitations(pooled, skipped)
        write_table(result.table, output)
        _publish(space, db, result, result.stations, setup, 0, pdf)
    return result


def stations_with_speeds(db: Database) -> list[str]:
    return db.column("SELECT DISTINCT station_id FROM channels WHERE quantity = 'speed' ORDER BY 1")


def read_network(
    db: Database, names: Sequence[str], period: Period | None, dates: Bounds
) -> tuple[list[Wind], list[Limitation]]:
    """The named series, with a limitation for each that has no data."""
    records, skipped = [], []
    stations = [resolve_unshadowed(db, one) for one in dict.fromkeys(names)]
    finest_pair_s = sorted(one.interval_s for one in stations)[:2]
    period = period or shortest_period(max(finest_pair_s, default=0))
    for series in stations:
        try:
            records.append(read_means(db, series, period, dates))
        except WindyieldError as error:
            skipped.append(limitation("station-left-out", reason=error))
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


def _publish(
    space: Workspace,
    db: Database,
    result: Study,
    series: Sequence[str],
    setup: Setup,
    shift: float | str,
    pdf: File,
) -> None:
    if pdf is None:
        return
    from windyield.outputs.pdf import publish

    curves = [setup.power_curve] if setup.power_curve else []
    publish(
        f"error_study/{'network' if isinstance(result, Network) else 'pair'}.html",
        result,
        pdf,
        space.settings.report,
        space.path,
        inputs=loads_behind(db, stations=_station_ids(db, series), curves=curves),
        settings={
            "Campaign length, months": ", ".join(map(str, setup.lengths)),
            "Split": result.split,
            "Sectors": result.sectors,
            "Averaging period": result.period,
            "Shift of the references, h": shift,
            "Seed": setup.plan.seed,
        },
        catalogue=METHODS,
    )
