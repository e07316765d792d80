"""`wind`: the statistics of a measured series."""

from typing import cast, get_args

from windyield.analysis.channels import beside
from windyield.analysis.input_files import check_reading
from windyield.analysis.limitations import with_limitations
from windyield.analysis.weibull import WeibullMethod
from windyield.analysis.wind.filling import fill_gaps
from windyield.analysis.wind.sensor_checks import check_sensors
from windyield.analysis.wind.simulation import simulate_like
from windyield.analysis.wind.statistics import WindStatistics, describe_wind
from windyield.common.errors import UsageError
from windyield.inputs.measurements import read_measurements
from windyield.inputs.names import station_label
from windyield.inputs.provenance import loads_behind
from windyield.inputs.series import passed_over, resolve_series, station_place
from windyield.outputs.tab_file import is_tab, write_tab
from windyield.settings.choices import require_one_of, require_within
from windyield.settings.periods import ALL_TIME, Bounds
from windyield.workflows.qc import unchecked
from windyield.workspace import File, Workspace

_REPORT_CYCLES = 1000


def wind(
    space: Workspace,
    name: str,
    period: Bounds = ALL_TIME,
    sectors: int = 12,
    fit: str = "empirical",
    pdf: File = None,
    output: File = None,
) -> WindStatistics:
    if output is not None and not is_tab(output):
        raise UsageError("--output writes a frequency table, so its name must end in .tab.")
    require_within("--sectors", sectors, 1, 72)
    require_one_of("--fit", fit, get_args(WeibullMethod))
    settings = space.settings
    with space.read() as db:
        series = resolve_series(db, name)
        measured = check_sensors(read_measurements(db, series, *period))
        inputs = loads_behind(db, stations=[series.station_id])
        doubts = (
            *unchecked(db, series.station_id, settings.qc),
            *passed_over(db, series),
            *check_reading(inputs),
        )
        result = with_limitations(
            describe_wind(measured, sectors, cast(WeibullMethod, fit)), doubts
        )
        if output is not None:
            # A cup in the mast's shadow would leave a hole in the rose.
            speed = fill_gaps(measured.speed, measured.channels)[0]
            directions_deg = beside(speed, measured.channels, "direction")
            place = station_place(db, series.station_id)
            write_tab(output, name, place, speed.height_m, speed.values, directions_deg, sectors)
        if pdf is not None:
            from windyield.outputs.pdf import publish

            publish(
                "wind.html",
                result,
                pdf,
                settings.report,
                space.path,
                name=station_label(db, series.station_id),
                model=simulate_like(name, result.speed, result.weibull, _REPORT_CYCLES, seed=0),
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
