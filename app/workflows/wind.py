"""`wind`: the statistics of a measured series."""

from typing import cast, get_args

from windyield.analysis.input_files import check_misread_files
from windyield.analysis.limitations import with_limitations
from windyield.analysis.weibull import WeibullMethod
from windyield.analysis.wind.statistics import WindStatistics
from windyield.analysis.wind.study import study_wind
from windyield.common.errors import UsageError
from windyield.inputs.measurements import read_measurements
from windyield.inputs.names import station_label
from windyield.inputs.provenance import source_loads
from windyield.inputs.series import check_default_anemometer, resolve_series, station_position
from windyield.outputs.tab_file import is_tab, write_tab
from windyield.settings.choices import require_one_of, require_within
from windyield.settings.periods import ALL_TIME, Bounds
from windyield.workflows.qc import warn_if_unchecked
from windyield.workspace import File, Workspace


def wind(
    space: Workspace,
    name: str,
    period: Bounds = ALL_TIME,
    sectors: int = 12,
    fit: str = "empirical",
    pdf: File = None,
    output: File = None,
) -> WindStatistics:
    """Compute a series' wind statistics, and write their PDF report and .tab file if asked."""
    if output is not None and not is_tab(output):
        raise UsageError("--output writes a frequency table, so its name must end in .tab.")
    require_within("--sectors", sectors, 1, 72)
    require_one_of("--fit", fit, get_args(WeibullMethod))
    settings = space.settings
    with space.read() as db:
        series = resolve_series(db, name)
        measured = read_measurements(db, series, *period)
        inputs = source_loads(db, stations=[series.station_id])
        limitations = (
            *warn_if_unchecked(db, series.station_id, settings.qc),
            *check_default_anemometer(db, series),
            *check_misread_files(inputs),
        )
        study = study_wind(measured, sectors, cast(WeibullMethod, fit))
        result = with_limitations(study.statistics, limitations)
        if output is not None:
            speeds_ms, directions_deg = study.speeds_and_directions()
            place = station_position(db, series.station_id)
            write_tab(
                output,
                name,
                place,
                height_m=result.height_m,
                speeds_ms=speeds_ms,
                directions_deg=directions_deg,
                sectors=sectors,
            )
        if pdf is not None:
            from windyield.outputs.pdf import publish

            publish(
                "wind.html",
                result,
                pdf,
                settings.report,
                space.path,
                name=station_label(db, series.station_id),
                model=study.simulation(),
                inputs=inputs,
                settings={
                    "series": name,
                    "from": f"{result.start_utc:%Y-%m-%d}",
                    "to": f"{result.last_day}",
                    "sectors": len(result.sectors) or None,
                    "fit": fit,
                },
            )
    return result
