"""`backtest` and `network`: the MCP error studies of one site and of many stations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from threadpoolctl import threadpool_limits

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.error_studies.backtest import Backtest, backtest
from windyield.analysis.error_studies.energy_map import EnergyMap, energy_map
from windyield.analysis.error_studies.network import (
    PAIRINGS,
    Network,
    StationTrials,
    pool_network,
    study_part,
)
from windyield.analysis.error_studies.study import Study, plan_variations
from windyield.analysis.error_studies.trials import StudyPlan
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS, methods_named
from windyield.analysis.timeline import Period, Wind, align
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.parallel import process_pool
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import resolve_all, resolve_with_fills
from windyield.inputs.power_curves import read_power_curve
from windyield.inputs.provenance import source_loads
from windyield.inputs.series import resolve_series
from windyield.inputs.wind_means import checked_period, read_means, read_shifted, shortest_period
from windyield.outputs.tables import check_table_name, write_table
from windyield.settings.choices import as_list, require_one_of
from windyield.settings.periods import Bounds, DateInput, parse_bounds
from windyield.workflows.cluster import dask_pool
from windyield.workflows.mcp_options import advice_on_short_record, checked_plan
from windyield.workspace import File, Workspace

# A worker process takes as long to start as it takes to study a few stations.
_STATIONS_PER_PROCESS = 6


@dataclass(frozen=True)
class StudyOptions:
    """The checked options that `backtest` and `network` share."""

    plan: StudyPlan
    lengths: tuple[int, ...]
    period: Period | None
    bounds: Bounds
    power_curve: str | None


def checked_options(
    *,
    methods: str | Sequence[str] = (),
    months: int | Sequence[int] = (),
    split: str = "blocks",
    sectors: int = 12,
    seed: int = 0,
    period: str | None = None,
    dates: tuple[DateInput, DateInput] = (None, None),
    power_curve: str | None = None,
) -> StudyOptions:
    """Check the options of an error study. `months` are the campaign lengths."""
    chosen = tuple(methods_named(as_list(methods)))
    lengths = (months,) if isinstance(months, int) else tuple(months) or (StudyPlan.months,)
    plans = [checked_plan(chosen, length, split, sectors, seed) for length in lengths]
    return StudyOptions(
        plans[0], lengths, checked_period(period), parse_bounds(*dates), power_curve
    )


@advice_on_short_record(
    "Give a smaller --months, or use `windyield mcp --compare` on a short record."
)
def study_site(
    space: Workspace,
    site: str,
    references: Sequence[str],
    options: StudyOptions,
    *,
    shift: float | str = 0,
    pdf: File = None,
    output: File = None,
) -> Backtest:
    """Back-test MCP at one site against its references, and write the table and PDF."""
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
        period = options.period or shortest_period(max(one.interval_s for one in series))
        measured = read_means(db, series[0], period, options.bounds)
        records, _ = read_shifted(db, series[1:], None, period, options.bounds, shift)
        site_wind, *winds = align([measured, *records], period)
        with threadpool_limits(1):
            result = backtest(
                site_wind, winds, options.plan, options.lengths, _energy_map(db, options)
            )
        write_table(result.table, output)
        _publish(space, db, result, [site, *result.references], options, shift=shift, pdf=pdf)
    return result


@advice_on_short_record("Give a smaller --months, or load more data.")
def study_network(
    space: Workspace,
    stations: Sequence[str],
    options: StudyOptions,
    *,
    pairing: str,
    scheduler: str | None,
    progress: Callable[[int, int], None] | None,
    pdf: File,
    output: File,
) -> Network:
    """Back-test MCP on pairs of stations, and write the table and PDF.

    Each station is one job, which runs on this machine's cores or on the Dask `scheduler`.
    """
    check_table_name(output)
    require_one_of("--pairs", pairing, PAIRINGS)
    with space.read() as db:
        energy = _energy_map(db, options)
        names = stations or stations_with_speeds(db)
        plans = plan_variations(options.plan, options.lengths, other_sectors=pdf is not None)
        winds, skipped = read_network(db, names, options.period, options.bounds)
        jobs = [partial(_study_station, place, pairing, plans) for place in range(len(winds))]
        shared_bytes = sum(each.nbytes for each in winds)
        with (
            process_pool(len(winds) // _STATIONS_PER_PROCESS, shared_bytes=shared_bytes)
            if scheduler is None
            else dask_pool(scheduler) as workers,
            threadpool_limits(1),
        ):
            parts = workers.run_all(jobs, *map(Reference, winds), progress=progress)
        pooled = pool_network(parts, winds, pairing, plans, _distances_km(db, winds), energy)
        result = with_limitations(pooled, skipped)
        write_table(result.table, output)
        _publish(space, db, result, result.stations, options, shift=0, pdf=pdf)
    return result


def _study_station(
    place: int, pairing: str, plans: Sequence[StudyPlan], *stations: Reference
) -> StationTrials:
    return study_part(place, stations, pairing, plans)


def stations_with_speeds(db: Database) -> list[str]:
    """Return the id of every station that has a wind speed channel."""
    return db.column("SELECT DISTINCT station_id FROM channels WHERE quantity = 'speed' ORDER BY 1")


def read_network(
    db: Database, names: Sequence[str], period: Period | None, dates: Bounds
) -> tuple[list[Wind], list[Limitation]]:
    """Read these series on one timeline, with a limitation for each that has no data."""
    records, skipped = [], []
    stations = [resolve_with_fills(db, one) for one in dict.fromkeys(names)]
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
    """Return the station of each series."""
    known = set(db.column("SELECT station_id FROM channels"))
    return [name if name in known else resolve_series(db, name).station_id for name in names]


def _distances_km(db: Database, winds: Sequence[Wind]) -> dict[tuple[str, str], float]:
    """Return the distance between each pair of series whose stations have positions."""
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


def _energy_map(db: Database, options: StudyOptions) -> EnergyMap:
    """Return the conversion from speed to energy: the named power curve, or the default."""
    if options.power_curve is None:
        return energy_map()
    curve = read_power_curve(db, options.power_curve, STANDARD_DENSITY_KG_M3)
    return energy_map(curve, options.power_curve)


def _publish(
    space: Workspace,
    db: Database,
    result: Study,
    series: Sequence[str],
    options: StudyOptions,
    *,
    shift: float | str,
    pdf: File,
) -> None:
    """Write the study's PDF, if one is asked for."""
    if pdf is None:
        return
    from windyield.outputs.pdf import publish

    curves = [options.power_curve] if options.power_curve else []
    publish(
        f"error_study/{'network' if isinstance(result, Network) else 'pair'}.html",
        result,
        pdf,
        space.settings.report,
        space.path,
        inputs=source_loads(db, stations=_station_ids(db, series), curves=curves),
        settings={
            "Campaign length, months": ", ".join(map(str, options.lengths)),
            "Split": result.split,
            "Sectors": result.sectors,
            "Averaging period": result.period,
            "Shift of the references, h": shift,
            "Seed": options.plan.seed,
        },
        catalogue=METHODS,
    )
