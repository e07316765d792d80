"""Read the .srw wind resource file of NREL's SAM: five header rows, then a year without times."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import polars as pl

from windyield.etl.cells.free_text import metres_in, number_in
from windyield.etl.cells.times.periods import TimeConvention, to_periods
from windyield.etl.cells.times.stamps import Timestamps
from windyield.etl.columns.channels import choose_measures
from windyield.etl.columns.measures import Measure
from windyield.etl.files.source import Source
from windyield.etl.grid.preamble import read_preamble, top_matches
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.series_blocks import series_reading
from windyield.etl.readers.assembly.stations import parse_station
from windyield.etl.reading import Quantity, Reading

_FIELD = "(temperature|pressure|speed|direction)"
_HEADER = rf"^{_FIELD}(\|{_FIELD})+\|*$"
_QUANTITIES: dict[str, Quantity] = {
    name: name for name in ("temperature", "pressure", "speed", "direction")
}
_HOURS_A_YEAR = 8760


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has SAM's rows of field names, units and heights."""
    return top_matches(source, options, _HEADER.removesuffix("$") + r"\n[^\n]*\n[\d.,]+\|[\d.,|]+$")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the year of data as a modelled (reanalysis) station."""
    preamble = read_preamble(source, options, _HEADER)
    fields = list(filter(None, preamble.headers))
    units, heights = (
        [*row, *[""] * len(fields)] for row in preamble.sheet.rows[len(preamble.rows) + 1 :][:2]
    )
    names = [
        f"{field} {metres_in(height) or 0:g} m"
        for field, height in zip(fields, heights, strict=False)
    ]
    table = replace(preamble, headers=names).table(skip=2)
    table.require_rows()
    first = next(filter(None, preamble.rows), [])
    _, city, _, _, year, latitude, longitude, elevation = [*first, *[""] * 8][:8]
    times = to_periods(table, _generate_timestamps(table, year), TimeConvention())
    candidates = [
        Measure(
            column=column,
            name=name,
            quantity=_QUANTITIES[fields[column].lower()],
            unit=units[column] or None,
            height_m=metres_in(heights[column]),
        )
        for column, name in enumerate(names)
    ]
    # Such files come from a weather model, so they must not get a cup's uncertainty.
    station = parse_station(
        "", "reanalysis", "" if "?" in city else city, latitude, longitude, number_in(elevation)
    )
    return series_reading(
        "SAM wind resource", table, times, station, choose_measures(table, candidates)
    )


def _generate_timestamps(table: Table, stated_year: str) -> Timestamps:
    """Generate evenly spaced timestamps from 1 January of the stated year, or that of --month.

    A year of 8,760 hours skips 29 February.
    """
    year = (table.options.month or stated_year)[:4]
    if not re.fullmatch(r"(19|20)\d\d", year):
        raise table.error(
            "its first line gives no year", "Pass --month with the year's January, such as 2012-01."
        )
    rows = int(table.kept.arg_true()[-1]) + 1
    step_s = table.options.interval_s or 3600 // max(1, round(rows / _HOURS_A_YEAR))
    start = datetime(int(year), 1, 1)
    times = pl.datetime_range(
        start, start + timedelta(days=1, seconds=step_s * table.height), f"{step_s}s", eager=True
    )
    if rows * step_s == _HOURS_A_YEAR * 3600:
        times = times.filter(times.dt.strftime("%m%d") != "0229")
    table.note(
        f"The rows have no times: they were counted from 1 January {year}, {step_s // 60} "
        "min apart."
    )
    return Timestamps(times.head(table.height))
