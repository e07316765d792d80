"""Counts the outcomes of one command's files, and finds what to warn of in them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from windyield import sql
from windyield.analysis.limitations import CAUTION, NOTE, Limitation, limitation
from windyield.common.result import Result
from windyield.common.wording import count, day, listed
from windyield.etl.outcomes import OUT_OF_STEP, SIGNALS_DISAGREE, FileOutcome
from windyield.etl.warehouse.database import Database
from windyield.etl.words import quote, quote_list


@dataclass(frozen=True, repr=False)
class IngestResult(Result):
    """The number of files loaded, unchanged, skipped and failed, and each one's outcome."""

    loaded: int
    unchanged: int
    skipped: int
    failed: int
    files: tuple[FileOutcome, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


def count_outcomes(outcomes: Iterable[FileOutcome]) -> IngestResult:
    """Count the files by their outcome."""
    files = tuple(
        replace(each, message=_shared_id(each).text) if each.namesake else each for each in outcomes
    )
    statuses = [outcome.status for outcome in files]
    counts = (statuses.count(status) for status in ("loaded", "unchanged", "skipped", "failed"))
    loaded, unchanged, skipped, failed = counts
    return IngestResult(loaded, unchanged, skipped, failed, files)


def _shared_id(outcome: FileOutcome) -> Limitation:
    """Return the warning that two files' names gave the same id."""
    return limitation("shared-id", file=outcome.file, other=outcome.namesake)


def check_loads(db: Database, files: Sequence[FileOutcome]) -> Iterator[Limitation]:
    """Yield the limitations of the files that were just loaded."""
    yield from (_shared_id(each) for each in files if each.namesake)
    if noted := sum(bool(each.notes) for each in files):
        yield limitation("load-notes", files=count(noted, "file"))
    for each in files:
        if any(SIGNALS_DISAGREE in note for note in each.notes):
            yield limitation("energy-signals-disagree", file=each.file)
        if any(OUT_OF_STEP in note for note in each.notes):
            yield limitation("energy-out-of-step", file=each.file)
    if metered := [x.load_id for x in files if x.load_id and "meter_readings" in x.counts]:
        yield from _check_overlaps(db, metered)
    yield from _check_outranked(
        db, [x.load_id for x in files if x.load_id and x.status == "loaded"]
    )
    if logs := [each.load_id for each in files if each.load_id and "events" in each.counts]:
        yield from _check_events(db, logs)
    loaded_ids = [each.load_id for each in files if each.load_id and each.stations]
    if loaded_ids:
        yield from _check_stations(db, loaded_ids)
    if nodes := [each.load_id for each in files if each.format == "ERA5 netCDF"]:
        for station_id, file, other in db.rows(sql.query("overwritten_stations"), load_ids=nodes)[
            :3
        ]:
            yield limitation("overwritten-series", station=station_id, file=file, other=other)
    if any("cleaning_entries" in each.counts for each in files):
        for station_id, sensors in db.rows(
            """SELECT station_id, list(DISTINCT sensor ORDER BY sensor) FROM store.cleaning
            SEMI JOIN internal.active_loads USING (load_id)
            ANTI JOIN internal.cleaned_channels USING (station_id, sensor)
            GROUP BY ALL ORDER BY ALL"""
        ):
            names = ", ".join(sensors[:6])
            yield limitation("unmatched-cleaning-log", sensors=names, station=repr(station_id))


def _check_overlaps(db: Database, load_ids: list[int]) -> Iterator[Limitation]:
    """Warn of the largest overlaps between these loads' meter records and any others."""
    for row in db.records(sql.query("overlapping_loads"), load_ids=load_ids)[:3]:
        names = row["asset_ids"]
        yield limitation(
            "overlapping-records",
            records=count(row["records"], "record"),
            assets=listed(names) if len(names) <= 4 else count(len(names), "asset"),
            file=row["file"],
            other=row["other"],
            first=day(row["first_utc"]),
            last=day(row["last_utc"]),
        )


def _check_outranked(db: Database, load_ids: list[int]) -> Iterator[Limitation]:
    """Warn of these loads' values that give way to different ones in a file that reaches further.

    It is only a note if that file came later, as a correction usually does.
    """
    if others := db.column(sql.query("outranking_loads"), load_ids=load_ids):
        for row in db.records(sql.query("outranked_values"), load_ids=load_ids, other_ids=others)[
            :3
        ]:
            yield limitation(
                "outranked-values",
                CAUTION if row["came_later"] else NOTE,
                values=count(row["values"], "value"),
                file=row["file"],
                other=row["other"],
                last=day(row["last_utc"]),
            )


def _check_events(db: Database, load_ids: list[int]) -> Iterator[Limitation]:
    """Warn of events whose asset has no production, and of stops that have no category."""
    logged = db.column(
        """SELECT DISTINCT asset_id FROM derived.events
        WHERE load_id IN (SELECT unnest($ids::INTEGER[])) ORDER BY ALL""",
        ids=load_ids,
    )
    metered = db.column("SELECT DISTINCT asset_id FROM derived.production ORDER BY ALL")
    if unmatched := [name for name in logged if name not in metered]:
        close = get_close_matches(unmatched[0], metered, 1)
        yield limitation(
            "unmatched-events",
            assets=quote_list(unmatched, 4),
            hint=f", such as --asset {quote(close[0])}" if close and len(unmatched) == 1 else "",
        )
    if kinds := db.rows(sql.query("unmapped_events"), load_ids=load_ids):
        yield limitation(
            "unmapped-events",
            events=count(sum(events for _, events in kinds), "event"),
            names=quote_list((name for name, _ in kinds), 5),
        )


def _check_stations(db: Database, load_ids: list[int]) -> Iterator[Limitation]:
    """Yield which anemometer stands for a station, and which stations have only u or v."""
    from windyield.inputs.series import note_default_anemometer

    stations = db.rows(sql.query("loaded_stations"), load_ids=load_ids)
    for station_id, _, _ in [row for row in stations if row[1]][:3]:
        yield from note_default_anemometer(db, station_id)
    if halves := [station_id for station_id, _, is_half in stations if is_half]:
        yield limitation("half-a-wind", stations=listed(halves[:3]))
