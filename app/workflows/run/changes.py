"""Finds what has changed in the data since the previous run."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from windyield import sql
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.operating.low_output import LowAsset, find_low_assets
from windyield.etl.outcomes import FileOutcome
from windyield.etl.warehouse.database import Database, now_utc
from windyield.inputs.meters import read_newest_months


@dataclass(frozen=True)
class NewMonth:
    """A month with new production values, and the number of assets that have one."""

    month: date
    assets: int


@dataclass(frozen=True)
class NewMeasurements:
    """The span of a station's new measurements, and how many old values they corrected."""

    station_id: str
    first_utc: datetime
    last_utc: datetime
    corrected: int


@dataclass(frozen=True)
class Correction:
    """A monthly value of an asset or index that a new file gives differently."""

    subject: str
    month: date
    field: str
    old_value: float
    new_value: float


@dataclass(frozen=True)
class StoppedAsset:
    """An asset that has stopped reporting while others go on."""

    asset_id: str
    last_month: date


@dataclass(frozen=True)
class StaleReference:
    """A reference in use whose data ends too long ago."""

    station_id: str
    last_month: date
    age_months: int


@dataclass(frozen=True)
class RunChanges:
    """All that has changed since the previous run."""

    new_months: tuple[NewMonth, ...]
    new_measurements: tuple[NewMeasurements, ...]
    corrections: tuple[Correction, ...]
    stopped_reporting: tuple[StoppedAsset, ...]
    below_index: tuple[LowAsset, ...]
    stale_references: tuple[StaleReference, ...]


# The name under which the first release exported it.
Changes = RunChanges


def find_changes(db: Database, named_references: Iterable[str]) -> RunChanges:
    """Find the changes since the previous run, including those that `ingest` brought."""
    since, known_month = db.rows(
        """SELECT coalesce(max(last_load_id), 0), last(newest_month ORDER BY run_id)
        FROM store.runs WHERE changes IS NOT NULL"""
    )[0]
    from_utc = db.value("SELECT min(first_utc) FROM store.series WHERE load_id > $id", id=since)
    measured = db.rows(sql.query("new_measurements"), since=since, from_utc=from_utc)
    corrected = db.rows(
        """SELECT coalesce(asset_id, station_id), month, field, old_value, new_value
        FROM corrections WHERE new_load_id > $since
        ORDER BY abs(new_value - old_value) DESC, 1, 2, 3""",
        since=since,
    )
    stopped = db.rows(sql.query("stopped_reporting"), since=since, known_month=known_month)
    stale = db.rows(sql.query("stale_references"), named=list(named_references), today=now_utc())
    return RunChanges(
        tuple(NewMonth(*row) for row in db.rows(sql.query("new_months"), since=since)),
        tuple(NewMeasurements(*row) for row in measured),
        tuple(Correction(*row) for row in corrected),
        tuple(StoppedAsset(*row) for row in stopped),
        find_low_assets(read_newest_months(db, since)),
        tuple(StaleReference(*row) for row in stale),
    )


def reverted_files(db: Database, files: Iterable[FileOutcome]) -> list[Limitation]:
    """Return a warning for each file that has gone back to an earlier version.

    Such a file counts as unchanged, so the values of the later version stay in use.
    """
    rows = db.rows(
        """WITH seen AS (SELECT unnest($load_ids::INTEGER[]) AS load_id),
            active AS (FROM loads WHERE status = 'active')
        SELECT file, present.load_id, max(gone.load_id)
        FROM active AS present JOIN active AS gone USING (file, options)
        WHERE gone.load_id > present.load_id
            AND present.load_id IN (FROM seen) AND gone.load_id NOT IN (FROM seen)
        GROUP BY ALL ORDER BY ALL""",
        load_ids=[outcome.load_id for outcome in files if outcome.load_id],
    )
    return [
        limitation("reverted-file", file=file, present=present, later=later)
        for file, present, later in rows
    ]
