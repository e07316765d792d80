"""`view`: one HTML file with a station's records, to zoom through and to select faults in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from windyield.analysis.channels import Channel
from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.overview import Dots, Overview, cup_pairs, daily_coverage_pct
from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.states import judge
from windyield.common import VERSION
from windyield.common.errors import UsageError, WindyieldError
from windyield.common.result import Result
from windyield.common.wording import num
from windyield.etl.warehouse.database import Database
from windyield.inputs.measurements import channels_from
from windyield.inputs.names import station_label
from windyield.inputs.provenance import loads_behind
from windyield.inputs.scada import read_scada, scada_turbines
from windyield.inputs.series import require_station
from windyield.outputs.report_folder import report_path
from windyield.outputs.whole_file import written_whole
from windyield.reports.view.page import view_page
from windyield.settings.periods import Bounds
from windyield.workflows.qc import unchecked
from windyield.workspace import File, Workspace

# Of all channels together. That makes a file of about 35 MB.
MOST_VALUES = 6_000_000


@dataclass(frozen=True, repr=False)
class ViewResult(Result):
    """`last_utc` is the end of the last record."""

    station: str
    file: Path
    first_utc: datetime
    last_utc: datetime
    channels: int
    values: int
    flagged: int
    is_thinned: bool
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


def view(space: Workspace, station_id: str, period: Bounds, output: File) -> ViewResult:
    path = Path(output or report_path(space.path, station_id).with_suffix(".html"))
    if path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{path.name} must end in .html.")
    with space.read() as db:
        require_station(db, station_id)
        overview, records = _overview(db, station_id, period)
        turbine = scada_turbines(db).get(station_id)
        overview = _with_power(overview, read_scada(db, turbine), period) if turbine else overview
        doubts = unchecked(db, station_id, space.settings.qc)
        name, inputs = station_label(db, station_id), loads_behind(db, stations=[station_id])
    ends = pl.col("time_utc") + pl.duration(seconds="interval_s")
    first, last = records.select(pl.min("time_utc"), last=ends.max()).row(0)
    most_values = MOST_VALUES // len(overview.channels)
    if is_thinned := any(each.values.size > most_values for each in overview.channels):
        doubts.append(limitation("view-thinned", values=num(most_values)))
    sensors, flagged = list(overview.coverage_pct), records["flag"].count()
    result = ViewResult(
        station_id, path, first, last, len(sensors), records.height, flagged, is_thinned
    )
    result = with_limitations(result, doubts)
    context = {
        "result": result,
        "name": name,
        "sensors": sensors,
        "files": [row["file"] for row in inputs],
        "synthetic": any(row["synthetic"] for row in inputs),
        "credits": space.settings.report.credits,
        "version": VERSION,
    }
    page = view_page(overview, (np.datetime64(first), np.datetime64(last)), most_values, context)
    with written_whole(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    return result


def _overview(db: Database, station_id: str, period: Bounds) -> tuple[Overview, pl.DataFrame]:
    records = db.frame(
        """SELECT channel, time_utc, value, interval_s, flag FROM measurements
        WHERE station_id = $id AND time_utc >= $from_utc AND time_utc < $until_utc""",
        id=station_id,
        from_utc=period[0],
        until_utc=period[1],
    )
    if records.is_empty():
        raise WindyieldError(
            f"{station_id} has no records in this period. `windyield status` shows what it has: "
            "change --from or --to."
        )
    every = sorted(
        channels_from(db, station_id, records),
        key=lambda x: (x.quantity != "speed", x.quantity, -(x.height_m or 0), x.name),
    )
    flagged: dict[str, dict[str, Channel]] = {each.name: {} for each in every}
    for (reason,), part in sorted(
        records.drop_nulls("flag").partition_by("flag", as_dict=True).items()
    ):
        for each in channels_from(db, station_id, part):
            flagged[each.name][reason] = each

    def without(channel: Channel, *reasons: str) -> Channel:
        """With no reason named, without all."""
        own = [
            x.times for name, x in flagged[channel.name].items() if name in reasons or not reasons
        ]
        return channel.where(~np.isin(channel.times, np.concatenate(own))) if own else channel

    first, last = min(x.times[0] for x in every), max(x.ends[-1] for x in every) - 1
    days = np.arange(first.astype("datetime64[D]"), last.astype("datetime64[D]") + 1)
    possible = [without(each, "range") for each in every]
    coverage = {each.name: daily_coverage_pct(without(each), days) for each in every}
    compared = [without(each) if each.quantity == "direction" else each for each in possible]
    pairs = list(cup_pairs([each for each in compared if each.times.size]))
    return Overview(possible, flagged, pairs, days, coverage), records


def _with_power(overview: Overview, scada: TurbineRecords, period: Bounds) -> Overview:
    times = scada.times
    inside = (times >= max(np.datetime64(period[0]), overview.days[0])) & (
        times < np.datetime64(period[1])
    )
    power = Channel("Power", "power", times, scada.power_kw, np.full(times.size, scada.interval_s))

    def clouds() -> Iterator[Dots]:
        states = judge(scada)
        kinds = {"Records": inside}
        if states:
            kinds = {
                "Normal": ~(states.derated | states.stopped),
                "Derated": states.derated,
                "Stopped": states.stopped,
            }
        for label, kind in kinds.items():
            kept = kind & inside & np.isfinite(scada.speed_ms)
            yield Dots(label, times[kept], scada.speed_ms[kept], scada.power_kw[kept])

    return replace(
        overview,
        channels=[power.where(inside), *overview.channels],
        power_against_speed=list(clouds()),
    )
