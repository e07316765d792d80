"""Read NREL's typical meteorological year, TMY3: twelve real months from different years."""

from windyield.etl.cells.free_text import number_in
from windyield.etl.cells.times.periods import TimeConvention, read_times
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading

_HEADER = r"^Date \(MM/DD/YYYY\)\|Time \(HH:MM\)\|.*Wspd"
_COLUMNS: dict[str, tuple[Quantity, str, float | None]] = {
    "Wspd (m/s)": ("speed", "m/s", 10),
    "Wdir (degrees)": ("direction", "°", 10),
    "Dry-bulb (C)": ("temperature", "°C", None),
    "RHum (%)": ("humidity", "%", None),
    "Pressure (mbar)": ("pressure", "hPa", None),
}
_MISSING = (-9900,)


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether a header row has TMY3's date, time and wind speed columns."""
    return top_matches(source, options, _HEADER)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the hourly data. Each month keeps its own year, and the wind is taken as at 10 m."""
    preamble = read_preamble(source, options, _HEADER)
    table = preamble.table()
    first = next(filter(None, preamble.rows), [])
    number, name, _, offset, latitude, longitude, elevation = [*first, *[""] * 7][:7]
    offset_h = number_in(offset)
    zone = None if offset_h is None else f"UTC{offset_h:+.2f}"
    times = read_times(table, [0, 1], TimeConvention(zone, "end", day_first=False, interval_s=3600))
    table.note(
        "A typical year joins months of different years. Each keeps its own, so this is no "
        "long-term reference."
    )
    table.note("TMY3 states no height: the wind was taken as at 10 m (--height).")
    candidates = [
        Measure(column, header, *_COLUMNS[header])
        for column, header in enumerate(table.headers)
        if header in _COLUMNS
    ]
    station = parse_station(number, "weather", name, latitude, longitude, number_in(elevation))
    return series_reading(
        "TMY3", table, times, station, choose_measures(table, candidates), _MISSING
    )
