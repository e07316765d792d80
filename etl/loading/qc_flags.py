"""Stores the flags of a quality check. Those of earlier checks are kept for `--as-of`."""

import json
from collections.abc import Mapping
from datetime import datetime

import polars as pl

from windyield import sql
from windyield.etl.loading.refresh import refresh_stations
from windyield.etl.warehouse.database import Database


def _load_ids(db: Database, station_id: str) -> list[int]:
    """Return the active loads that hold a station's data."""
    query = "SELECT load_id FROM internal.station_loads WHERE station_id = $id ORDER BY load_id"
    return db.column(query, id=station_id)


def qc_is_current(db: Database, station_id: str, settings: Mapping[str, object]) -> bool:
    """Return whether the station's last check had its present loads and these settings."""
    last = db.rows(
        """SELECT load_ids, settings FROM store.qc_runs
        WHERE station_id = $id ORDER BY qc_run_id DESC LIMIT 1""",
        id=station_id,
    )
    return last == [(_load_ids(db, station_id), json.dumps(settings, sort_keys=True))]


def first_unchecked(
    db: Database, station_id: str, settings: Mapping[str, object]
) -> datetime | None:
    """Return the first time at which a turbine's values have changed since its last check.

    It is None for any other station, and if more than values has changed.
    """
    first_utc: datetime | None = db.value(
        sql.query("first_unchecked"),
        station_id=station_id,
        load_ids=_load_ids(db, station_id),
        settings=json.dumps(settings, sort_keys=True),
    )
    return first_utc


def values_to_check(
    db: Database, station_id: str, from_utc: datetime = datetime.min
) -> pl.DataFrame:
    """Return a station's current values from a time on, for a quality check.

    The columns are `channel`, `time_utc`, `value`, `interval_s`, and the `flag` that a cleaning log
    or the loading set.
    """
    return db.frame(
        """SELECT channel, time_utc, value, interval_s, CASE
            WHEN flag IN ('manual', 'duplicate') THEN flag
            WHEN (series_id, time_utc) IN (SELECT (series_id, time_utc) FROM store.load_flags)
                THEN flag
        END AS flag
        FROM internal.samples JOIN derived.series USING (series_id)
        WHERE station_id = $id AND last_utc >= $from_utc AND time_utc >= $from_utc""",
        id=station_id,
        from_utc=from_utc,
    )


def count_qc_flags(db: Database, station_id: str) -> int:
    """Return the number of a station's values whose flag is from a quality check."""
    count: int = db.value(
        """SELECT count(*) FROM derived.flags
        JOIN derived.series USING (series_id)
        ANTI JOIN store.load_flags USING (series_id, time_utc)
        WHERE station_id = $id AND flags.flag <> 'manual'""",
        id=station_id,
    )
    return count


def store_qc(
    db: Database,
    station_id: str,
    flags: pl.DataFrame,
    settings: Mapping[str, object],
    from_utc: datetime | None = None,
) -> None:
    """Replace the station's qc flags with these: one row per `channel`, `time_utc` and `flag`.

    With `from_utc`, the flags before that time stay as they are.
    """
    qc_run_id = db.next_id("store.qc_runs", "qc_run_id")
    db.insert_row(
        "store.qc_runs",
        qc_run_id=qc_run_id,
        write_id=db.write_id,
        station_id=station_id,
        load_ids=_load_ids(db, station_id),
        settings=json.dumps(settings, sort_keys=True),
        from_utc=from_utc,
    )
    # A flag is tied to the sample that was checked, so a later correction arrives unflagged.
    with db.showing("found", flags):
        db.execute(
            """INSERT INTO store.qc_flags
            SELECT DISTINCT $run, series_id, time_utc, found.flag
            FROM internal.samples JOIN derived.series USING (series_id)
            JOIN found USING (channel, time_utc)
            WHERE station_id = $id AND last_utc >= $from_utc AND time_utc >= $from_utc
            ORDER BY ALL""",
            from_utc=from_utc or datetime.min,
            run=qc_run_id,
            id=station_id,
        )
    refresh_stations(db, [station_id], from_utc)
