"""`qc`: check a station's measurements, and store the flags."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from windyield.analysis.channels import Channel
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.qc.recheck import Recheck
from windyield.analysis.qc.rules import QcFindings, check_channels, is_on_mast
from windyield.analysis.qc.shadow import Shadow
from windyield.analysis.qc.summary import ChannelFlags, check_faulty_sensors, total_records
from windyield.analysis.qc.thresholds import Thresholds
from windyield.common.result import Result
from windyield.etl.loading.qc_flags import (
    count_qc_flags,
    first_unchecked,
    qc_is_current,
    store_qc,
    values_to_check,
)
from windyield.etl.reading import TEXT, TIME
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import channels_from, flags_by_channel
from windyield.inputs.series import require_station
from windyield.settings.qc import QcSettings
from windyield.workspace import Workspace

_MODELLED = ("reanalysis", "index")
_NO_FLAGS = pl.DataFrame(schema={"channel": TEXT, "time_utc": TIME, "flag": TEXT})


@dataclass(frozen=True, repr=False)
class QcResult(Result):
    """The outcome of the quality checks on one station.

    `flagged` counts the values that this check flagged; `channels` counts every flag.
    """

    station: str
    records: int
    flagged: int
    channels: tuple[ChannelFlags, ...]
    shadows: tuple[Shadow, ...]
    # The rules that could not be applied.
    skipped: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


def _kind(db: Database, station_id: str) -> str | None:
    kind: str | None = db.value("SELECT kind FROM stations WHERE station_id = $id", id=station_id)
    return kind


def needs_check(db: Database, station_id: str, settings: QcSettings) -> bool:
    """Return whether a measured station's loads or the settings changed since its last check."""
    is_measured = _kind(db, station_id) not in _MODELLED
    return is_measured and not qc_is_current(db, station_id, settings.model_dump())


def qc(space: Workspace, station_id: str) -> QcResult:
    """Run the quality checks on a station, and store their flags."""
    settings = space.settings.qc
    with space.write("qc") as db:
        return check_station(db, station_id, settings)


def warn_if_unchecked(db: Database, station_id: str, settings: QcSettings) -> list[Limitation]:
    """Return a limitation if the station is due for a quality check."""
    is_due = needs_check(db, station_id, settings)
    return [limitation("unchecked-station", station=station_id)] if is_due else []


def check_station(db: Database, station_id: str, settings: QcSettings) -> QcResult:
    """Flag a station's faulty values, replacing the flags of its last check.

    `db` must be open for writing.
    """
    require_station(db, station_id)
    checked, from_utc = _channels_to_check(db, station_id, settings)
    findings = check_channels(
        checked,
        Thresholds(**settings.model_dump()),
        has_mast=is_on_mast(_kind(db, station_id)),
    )
    flags = _as_frame(findings)
    store_qc(db, station_id, flags, settings.model_dump(), from_utc)
    channels = flags_by_channel(db, station_id)
    result = QcResult(
        station=station_id,
        records=total_records(channels),
        flagged=count_qc_flags(db, station_id) if from_utc else flags.height,
        channels=channels,
        shadows=findings.shadows,
        skipped=tuple(each.text for each in findings.skipped),
    )
    return with_limitations(
        result, [*check_faulty_sensors(station_id, channels), *findings.skipped]
    )


def _channels_to_check(
    db: Database, station_id: str, settings: QcSettings
) -> tuple[list[Channel], datetime | None]:
    """Read the records to check, and the time from which their flags hold; None for all time.

    A turbine's new month is checked without its history, where that gives the same flags.
    """

    def read(from_utc: datetime) -> list[Channel]:
        values = values_to_check(db, station_id, from_utc).filter(pl.col("flag").is_null())
        return channels_from(db, station_id, values)

    if changed_utc := first_unchecked(db, station_id, settings.model_dump()):
        recheck = Recheck(changed_utc)
        if recheck.is_enough(channels := read(recheck.read_from_utc)):
            return channels, recheck.replace_from_utc
    return read(datetime.min), None


def _as_frame(findings: QcFindings) -> pl.DataFrame:
    """Return the findings with one row a flagged value."""
    parts = [
        pl.select(channel=pl.lit(channel), time_utc=pl.Series(times), flag=pl.lit(flag))
        for (channel, flag), times in findings.flagged.items()
    ]
    return pl.concat([_NO_FLAGS, *parts])
