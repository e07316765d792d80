"""What changed since the run before."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from windyield import sql
from windyield.analysis.limitations import Limitation, limitation
from windyield.etl.outcomes import FileOutcome
from windyield.etl.warehouse.database import Database, now_utc


@dataclass(frozen=True)
class NewMonth:
    month: date
    assets: int


@dataclass(frozen=True)
class NewMeasurements:
    station_id: str
    first_utc: datetime
    last_utc: datetime
    corrected: int


@dataclass(frozen=True)
class Correction:
    subject: str
    month: date
    field: str
    old_value: float
    new_value: float


@dataclass(frozen=True)
class StoppedAsset:
    asset_id: str
    last_month: date


@dataclass(frozen=True)
class LowAsset:
    """`months` is 12 where the index has only LTM values."""

    asset_id: str
    month: date
    months: int
    share_of_expected_pct: float


@dataclass(frozen=True)
class StaleReference:
    station_id: str
    last_month: date
    age_months: int


@dataclass(frozen=True)
class Changes:
    new_months: tuple[NewMonth, ...]
    new_measurements: tuple[NewMeasurements, ...]
    corrections: tuple[Correction, ...]
    stopped_reporting: tuple[StoppedAsset, ...]
    below_index: tuple[LowAsset, ...]
    stale_references: tuple[StaleReference, ...]


def find_changes(db: Database, named_references: Iterable[str]) -> Changes:
    """Files that `ingest` loaded between two runs count too."""
    since, known_month = db.rows(
        """SELECT coalesce(max(last_load_id), 0), last(newest_month ORDER BY run_id)
        FROM store.runs WHERE changes IS NOT NULL"""
    )[0]
    measured = db.rows(sql.query("new_measurements"), since=since)
    corrected = db.rows(
        """SELECT coalesce(asset_id, station_id), month, field, old_value, new_value
        FROM corrections WHERE new_load_id > $since
        ORDER BY abs(new_value - old_value) DESC, 1, 2, 3""",
        since=since,
    )
    stopped = db.rows(sql.query("stopped_reporting"), since=since, known_month=known_month)
    stale = db.rows(sql.query("stale_references"), named=list(named_references), today=now_utc())
    return Changes(
        tuple(NewMonth(*row) for row in db.rows(sql.query("new_months"), since=since)),
        tuple(NewMeasurements(*row) for row in measured),
        tuple(Correction(*row) for row in corrected),
        tuple(StoppedAsset(*row) for row in stopped),
        tuple(LowAsset(*row) for row in db.rows(sql.query("below_index"), since=since)),
        tuple(StaleReference(*row) for row in stale),
    )


def reverted_files(db: Database, files: Iterable[FileOutcome]) -> list[Limitation]:
    """A file that is put back as it once was counts as unchanged, and so corrects nothing."""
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
