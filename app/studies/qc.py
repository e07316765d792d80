"""Checks a station's measurements, and stores the flags."""

from dataclasses import dataclass

import polars as pl

from windyield import sql
from windyield.analysis.qc.check import Findings, check_channels
from windyield.analysis.qc.shadow import Shadow
from windyield.analysis.qc.summary import ChannelFlags
from windyield.analysis.qc.thresholds import Thresholds
from windyield.etl.loading.qc_flags import qc_is_current, store_qc, values_to_check
from windyield.etl.reading import TEXT, TIME
from windyield.etl.warehouse.database import Database
from windyield.settings.qc import QcSettings
from windyield.studies.channels import channels_from
from windyield.studies.series import require_station

_MODELLED = ("reanalysis", "index")
_NO_FLAGS = pl.DataFrame(schema={"channel": TEXT, "time_utc": TIME, "flag": TEXT})
_FAULTY_SHARE = 0.1


@dataclass(frozen=True)
class QcResult:
    """`flagged` counts the values that this check flagged; `channels` counts every flag."""

    station: str
    records: int
    flagged: int
    channels: tuple[ChannelFlags, ...]
    shadows: tuple[Shadow, ...]
    # The rules that could not be applied.
    skipped: tuple[str, ...]
    warnings: tuple[str, ...]


def _kind(db: Database, station_id: str) -> object:
    return db.value("SELECT kind FROM stations WHERE station_id = $id", id=station_id)


def needs_check(db: Database, station_id: str, settings: QcSettings) -> bool:
    """Whether a measured station's loads or the settings have changed since its last check."""
    is_measured = _kind(db, station_id) not in _MODELLED
    return is_measured and not qc_is_current(db, station_id, settings.model_dump())


def unchecked(db: Database, station_id: str, settings: QcSettings) -> list[str]:
    """A warning if a check is due."""
    if not needs_check(db, station_id, settings):
        return []
    return [
        f"{station_id} has not been checked since it was last loaded or the thresholds changed, "
        f"so faulty records may count. Run `windyield qc {station_id}`."
    ]


def check_station(db: Database, station_id: str, settings: QcSettings) -> QcResult:
    """Flag a station's faulty values, in place of the flags of its last check. Needs a write."""
    require_station(db, station_id)
    values = values_to_check(db, station_id).filter(pl.col("flag").is_null())
    findings = check_channels(
        channels_from(db, station_id, values),
        Thresholds(**settings.model_dump()),
        has_mast=_kind(db, station_id) not in ("lidar", *_MODELLED),
    )
    flags = _as_frame(findings)
    store_qc(db, station_id, flags, settings.model_dump())
    channels = flags_by_channel(db, station_id)
    return QcResult(
        station_id,
        sum(each.records for each in channels),
        flags.height,
        channels,
        findings.shadows,
        findings.skipped,
        tuple(
            f"{station_id}:{each.channel} is faulty {each.faulty / each.records:.0%} of the time."
            for each in channels
            if each.sensor is None and each.faulty > _FAULTY_SHARE * each.records
        ),
    )


def flags_by_channel(db: Database, station_id: str) -> tuple[ChannelFlags, ...]:
    rows = db.records(sql.query("flags_by_channel"), station_id=station_id)
    return tuple(ChannelFlags(**row) for row in rows)


def _as_frame(findings: Findings) -> pl.DataFrame:
    parts = [
        pl.select(channel=pl.lit(channel), time_utc=pl.Series(times), flag=pl.lit(flag))
        for (channel, flag), times in findings.flagged.items()
    ]
    return pl.concat([_NO_FLAGS, *parts])
