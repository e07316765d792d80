"""Read a wind climate from a table of each sector's frequency and Weibull A and k."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from windyield.etl.cells.directions import compass_degrees
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.cells.units import split_unit, to_si
from windyield.etl.columns.header_search import layout_at
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.files.source import Source
from windyield.etl.grid.header_rows import candidate_rows
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.site_files.heights import LENGTH, wind_height_m
from windyield.etl.readers.site_files.sectors import Floats, check_weibull, normalised_frequencies
from windyield.etl.words import name_key, quote_list, without_brackets

_RANGE = r"^([0-9]{1,3}(?:\.[0-9]+)?)°? ?[-–] ?([0-9]{1,3}(?:\.[0-9]+)?)°?$"
_HEADERS = {
    "sector": (
        r"(wind)?(sector|sektor|dir|wd|direction|riktning|retning)(cent(re|er)|no"
        r"|number)?(deg(rees)?)?"
    ),
    "frequency": r"f|(sector)?(freq|frequency|frekvens|probability)(pct|percent)?",
    "a": r"(weibull)?(a|c|scale)(parameter)?(ms)?",
    "k": r"(weibull)?(k|shape)(parameter)?",
}


@dataclass(frozen=True)
class WeibullRose:
    """The frequency and Weibull A and k of each direction sector, and their height if stated."""

    centres_deg: Floats
    frequencies: Floats
    a_ms: Floats
    k: Floats
    place: None = None
    height_m: float | None = None


def find_weibull_table(source: Source) -> WeibullRose | None:
    """Find and read a table of sector, frequency, A and k, or return None if there is none."""
    for sheet in open_sheets(source, ReadOptions()):
        for row in candidate_rows(sheet):
            keys = list(map(_header_key, sheet.rows[row]))
            columns = [
                next((index for index, key in enumerate(keys) if re.fullmatch(pattern, key)), -1)
                for pattern in _HEADERS.values()
            ]
            if -1 not in columns:
                _check_one_climate(source, sheet.rows[row], keys, columns)
                return _read_rose(layout_at(sheet, row), columns)
    return None


def _check_one_climate(
    source: Source, headers: list[str], keys: list[str], columns: list[int]
) -> None:
    """Refuse a table that has several columns of A or of k, as for several heights."""
    for column in columns[2:]:
        alike = [header for header, key in zip(headers, keys, strict=True) if key == keys[column]]
        if len(alike) > 1:
            problem = f"it has more than one climate: {quote_list(alike)}"
            raise source.error(problem, "Keep the A and k of the height nearest to the hub.")


def _header_key(header: str) -> str:
    """Reduce a header to its name, without any unit or height."""
    return name_key(split_unit(LENGTH.sub("", without_brackets(header)).strip(" _"), ["speed"])[0])


def _centres_of_ranges(table: Table, column: int) -> pl.Series | None:
    """Return the centres of sectors that are written as 345-15, or None for other cells."""
    text = table.text(column)
    low, high = (text.str.extract(_RANGE, edge).cast(pl.Float64) for edge in (1, 2))
    return (low + (high - low) % 360 / 2) % 360 if low.count() else None


def _read_rose(layout: TableLayout, columns: list[int]) -> WeibullRose:
    """Read the sector, frequency, A and k columns. Sectors may be degrees, names or numbers."""
    table = layout.table()
    sector_column, _, a_column, _ = columns
    table.pass_over(table.text(sector_column).str.contains(r"(?i)^(all|total|mean|sum|alla)"))
    if table.text(sector_column).str.contains("(?i)^calm").any():
        raise table.error(
            "it has a row of calms, which have no Weibull fit",
            "Remove it, scale the other frequencies to 100%, and give its share as a loss.",
        )
    speed_unit = unit_of(table, a_column, "speed", "speed")
    sectors = _centres_of_ranges(table, sector_column)
    if sectors is None:
        sectors = compass_degrees(table, sector_column)
    if sectors is None:
        unit = unit_of(table, sector_column, "direction", "direction")
        sectors = to_si(read_numbers(table, sector_column), unit, "direction")
    values = [sectors, *(read_numbers(table, index, most=1000) for index in columns[1:])]
    values[2] = to_si(values[2], speed_unit, "speed")
    table.reject(
        pl.select(pl.any_horizontal(series.is_null() for series in values)).to_series(),
        "a value is missing",
        remedy="Give every sector its frequency, A and k.",
    )
    for reject in table.rejects():
        raise table.source.error(reject.reason, "Correct that row.", reject.line)
    table.require_rows()
    centres_deg, frequencies, a_ms, k = (series.filter(table.kept).to_numpy() for series in values)
    count = centres_deg.size
    if (
        count < 360
        and (centres_deg == np.arange(count) + centres_deg[0]).all()
        and centres_deg[0] <= 1
    ):
        # Sectors that are numbered start at north.
        centres_deg = np.arange(count) * 360 / count
    if not np.allclose(np.diff(np.sort(centres_deg % 360)), 360 / count, atol=1):
        raise table.error(
            "its sectors are not evenly spaced round the compass", "Give the centre of each, once."
        )
    check_weibull(table.source, frequencies, a_ms, k)
    frequencies = normalised_frequencies(table.source, frequencies)
    return WeibullRose(
        centres_deg, frequencies, a_ms, k, height_m=wind_height_m(table, layout, a_column)
    )
