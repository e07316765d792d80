"""`status`: what the warehouse holds, how fresh it is, and what the data checks found."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.common.result import Result
from windyield.common.wording import count
from windyield.etl.warehouse.database import Database, now_utc
from windyield.workflows.outdated import (
    OutdatedLoad,
    check_outdated,
    confirm_by_rereading,
    outdated_loads,
)
from windyield.workspace import Workspace


@dataclass(frozen=True)
class LoadLine:
    """One load in the ledger."""

    load_id: int
    file: str
    format: str
    status: str
    loaded_utc: datetime


@dataclass(frozen=True)
class ProductionLine:
    """The number of assets, and the span and age of their monthly production."""

    assets: int
    reporting_assets: int
    first_month: date | None
    last_month: date | None
    age_months: int | None


@dataclass(frozen=True, kw_only=True)
class StationLine:
    """One station, with the span and age of its data and the share that is flagged."""

    station_id: str
    kind: str
    channels: int
    first_utc: datetime | None
    last_utc: datetime | None
    age_days: int | None
    flagged_pct: float | None


@dataclass(frozen=True)
class AtlasLine:
    """One wind atlas, with its heights and number of cells."""

    atlas_id: str
    heights_m: list[float]
    cells: int


@dataclass(frozen=True)
class Finding:
    """One data check that found something. The view `data_checks` has every row."""

    check: str
    rows: int
    example: str

    def as_limitation(self) -> Limitation:
        """Return the finding as a limitation of a result."""
        rows = count(self.rows, "row")
        return limitation("data-check", check=self.check, rows=rows, example=self.example)


@dataclass(frozen=True)
class RunLine:
    """One run of the monthly job, and whether it ended without an error."""

    run_id: int
    finished_utc: datetime
    ok: bool
    log: str


@dataclass(frozen=True, repr=False)
class Status(Result):
    """What the warehouse holds, what the data checks found, and which loads are outdated."""

    loads: tuple[LoadLine, ...]
    production: ProductionLine
    stations: tuple[StationLine, ...]
    atlases: tuple[AtlasLine, ...]
    power_curves: tuple[str, ...]
    checks: tuple[Finding, ...]
    last_run: RunLine | None
    limitations: tuple[Limitation, ...] = ()
    outdated: tuple[OutdatedLoad, ...] = ()


def findings(db: Database) -> tuple[Finding, ...]:
    """Run the data checks, and return those that found something."""
    rows = db.rows(
        """SELECT check_name, count(*),
            min(concat_ws(' ', subject, strftime(month, '%Y-%m')) || ': ' || detail)
        FROM data_checks GROUP BY check_name ORDER BY check_name"""
    )
    return tuple(Finding(*row) for row in rows)


def status(space: Workspace) -> Status:
    """Return the status of the project's warehouse."""
    with space.read() as db:
        result, suspected = _read(db), outdated_loads(db)
    outdated = tuple(confirm_by_rereading(space, suspected))
    limitations = [*map(Finding.as_limitation, result.checks), *check_outdated(outdated)]
    return with_limitations(replace(result, outdated=outdated), limitations)


def _read(db: Database) -> Status:
    """Query everything in the status but the outdated loads."""
    loads = db.rows("SELECT load_id, file, format, status, loaded_utc FROM loads")
    production = db.rows(
        """SELECT (SELECT count(*) FROM internal.asset_facts), count(DISTINCT asset_id),
            min(month), max(month), date_diff('month', max(month), $now::DATE)
        FROM derived.production WHERE energy_kwh IS NOT NULL""",
        now=now_utc(),
    )
    stations = db.records(
        """SELECT station_id, kind, count(channel) AS channels,
            stations.first_utc, stations.last_utc,
            date_diff('day', stations.last_utc, $now) AS age_days,
            100 * sum(flagged) / sum(records + flagged) AS flagged_pct
        FROM stations LEFT JOIN channels USING (station_id)
        GROUP BY 1, 2, 4, 5 ORDER BY kind = 'reanalysis', station_id""",
        now=now_utc(),
    )
    atlases = db.rows(
        """SELECT atlas_id, list(DISTINCT height_m ORDER BY height_m), sum(cells)
        FROM atlas_grids GROUP BY atlas_id ORDER BY atlas_id"""
    )
    runs = db.rows("SELECT run_id, finished_utc, ok, log FROM runs ORDER BY run_id DESC LIMIT 1")
    return Status(
        loads=tuple(LoadLine(*row) for row in loads),
        production=ProductionLine(*production[0]),
        stations=tuple(StationLine(**row) for row in stations),
        atlases=tuple(AtlasLine(*row) for row in atlases),
        power_curves=tuple(
            db.column("SELECT DISTINCT curve_id FROM power_curves ORDER BY curve_id")
        ),
        checks=findings(db),
        last_run=RunLine(*runs[0]) if runs else None,
    )
