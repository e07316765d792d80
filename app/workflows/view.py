"""`view`: one HTML file with a station's records, to zoom through and to select faults in."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from windyield.analysis.limitations import Limitation, with_limitations
from windyield.analysis.months import as_datetime
from windyield.analysis.overview import build_overview
from windyield.analysis.scada.findings import describe_findings
from windyield.common import VERSION
from windyield.common.errors import UsageError
from windyield.common.result import Result
from windyield.inputs.measurements import read_channels_and_flags
from windyield.inputs.names import station_label
from windyield.inputs.provenance import source_loads
from windyield.inputs.scada import read_fleet
from windyield.inputs.series import require_station
from windyield.outputs.report_folder import report_path
from windyield.outputs.whole_file import written_whole
from windyield.reports.view.page import view_page
from windyield.settings.periods import Bounds
from windyield.workflows.qc import warn_if_unchecked
from windyield.workspace import File, Workspace

# Of all channels together. That makes a file of about 35 MB.
MAX_VALUES = 6_000_000


@dataclass(frozen=True, repr=False)
class ViewResult(Result):
    """The page that `view` wrote, and what it holds. `last_utc` is the end of the last record."""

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
    """Write an interactive HTML page of a station's records."""
    path = Path(output or report_path(space.path, station_id).with_suffix(".html"))
    if path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{path.name} must end in .html.")
    with space.read() as db:
        require_station(db, station_id)
        channels, flagged = read_channels_and_flags(db, station_id, *period)
        fleet = read_fleet(db)
        turbine = fleet.check(station_id) if station_id in fleet.positions else None
        # The page is for finding faults, so it shows the records as they were logged.
        scada = fleet.records_of(station_id) if turbine else None
        limitations = warn_if_unchecked(db, station_id, space.settings.qc)
        name, inputs = station_label(db, station_id), source_loads(db, stations=[station_id])
    found = describe_findings(list(turbine.findings(turbine.between(*period))) if turbine else [])
    overview = build_overview(channels, flagged, scada, period, MAX_VALUES)
    sensors = list(overview.coverage_pct)
    result = ViewResult(
        station=station_id,
        file=path,
        first_utc=as_datetime(overview.span[0]),
        last_utc=as_datetime(overview.span[1]),
        channels=len(sensors),
        values=overview.value_count,
        flagged=overview.flagged_count,
        is_thinned=overview.is_thinned,
    )
    result = with_limitations(result, [*limitations, *found, *overview.limitations])
    context = {
        "result": result,
        "name": name,
        "sensors": sensors,
        "files": [row["file"] for row in inputs],
        "synthetic": any(row["synthetic"] for row in inputs),
        "credits": space.settings.report.credits,
        "version": VERSION,
    }
    page = view_page(overview, overview.span, overview.max_values_per_channel, context)
    with written_whole(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    return result
