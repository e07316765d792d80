"""`index`: the settings of the production index, stored in the warehouse so that views use them."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.etl.loading.refresh import refresh_stations
from windyield.etl.warehouse.database import Database
from windyield.settings.periods import first_of_month, parse_bounds
from windyield.workflows.curve_file import load_power_curve
from windyield.workspace import File, Workspace


@dataclass(frozen=True, repr=False)
class IndexSettings(Result):
    """The power curve and base period of the production index.

    None stands for the default: min(u, 13)², and all the months there are.
    """

    curve_id: str | None
    base_from: date | None
    base_to: date | None
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


def index(
    space: Workspace, power_curve: File, base_from: str | None, base_to: str | None, reset: bool
) -> IndexSettings:
    """Change the settings of the production index if any is given, and return them."""
    if not (power_curve or base_from or base_to or reset):
        with space.read() as db:
            return _current(db)
    with space.write("index") as db:
        return _change(db, power_curve, base_from, base_to, reset)


def _current(db: Database) -> IndexSettings:
    """Return the settings, with a limitation for each station that lacks the base period."""
    without_base = db.column(
        """SELECT station_id FROM production_index GROUP BY station_id
        HAVING count(*) >= 12 AND count(ltm_index_pct) = 0 ORDER BY station_id"""
    )
    limitations = (limitation("index-without-base", station=each) for each in without_base)
    return with_limitations(
        IndexSettings(**db.records("FROM internal.index_settings")[0]), limitations
    )


def _change(
    db: Database, power_curve: File, base_from: str | None, base_to: str | None, reset: bool
) -> IndexSettings:
    """Store the changed settings, and refresh the index if its curve has changed."""
    before = _current(db)
    kept = IndexSettings(None, None, None) if reset else before
    curve_id = load_power_curve(db, Path(power_curve)) if power_curve else kept.curve_id
    start, until = parse_bounds(base_from or kept.base_from, base_to or kept.base_to)
    first = first_of_month(start) if base_from else kept.base_from
    last = first_of_month(until - timedelta(microseconds=1)) if base_to else kept.base_to
    if first and last and (last.year - first.year) * 12 + last.month - first.month < 11:
        raise WindyieldError(
            f"The base period {first:%Y-%m} to {last:%Y-%m} is under twelve months."
        )
    db.insert_row(
        "store.index_settings",
        write_id=db.write_id,
        curve_id=curve_id,
        base_from=first,
        base_to=last,
    )
    if curve_id != before.curve_id:
        refresh_stations(db, db.column("SELECT station_id FROM stations"))
    return _current(db)
