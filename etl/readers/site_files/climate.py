"""Read wind climates: WAsP's .tab and .lib files, and tables of Weibull parameters by sector."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.common.errors import InputError
from windyield.etl.cells.directions import compass_degrees
from windyield.etl.cells.numbers import read_numbers
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode, is_text
from windyield.etl.grid.header_rows import candidate_rows
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.words import name_key, without_brackets

Floats = NDArray[np.float64]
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
class ObservedClimate:
    """An observed wind climate from a .tab file.

    `frequencies` gives each sector's share of the time. `shares` is indexed by speed bin and
    sector, and sums to 1 in each sector with wind. `place` is latitude and longitude, if known.
    """

    place: tuple[float, float] | None
    height_m: float
    centres_deg: Floats
    frequencies: Floats
    upper_edges_ms: Floats
    shares: Floats


@dataclass(frozen=True)
class GeneralisedClimate:
    """A generalised wind climate from a .lib file.

    `frequencies` is indexed by roughness and sector, and Weibull `a_ms` and `k` by roughness,
    height and sector. `place` is latitude and longitude, if known.
    """

    place: tuple[float, float] | None
    roughnesses_m: Floats
    heights_m: Floats
    frequencies: Floats
    a_ms: Floats
    k: Floats


@dataclass(frozen=True)
class WeibullRose:
    """The frequency and Weibull A and k of each direction sector, at hub height."""

    centres_deg: Floats
    frequencies: Floats
    a_ms: Floats
    k: Floats
    place: None = None


def read_climate(source: Source) -> ObservedClimate | GeneralisedClimate | WeibullRose:
    """Read a wind climate, recognising a Weibull table, .tab or .lib by its content."""
    if rose := _find_weibull_table(source):
        return rose
    if is_text(source.head):
        title, *lines = decode(source.read_bytes(), source.name).split("\n")
        rows = [
            _parse_line(source, line, index)
            for index, line in enumerate(lines, 2)
            if line.strip(" \t;\x1a")
        ]
        # A .lib counts its roughnesses, heights and sectors where a .tab has its position.
        if len(rows) > 4 and len(rows[0]) == 3:
            is_lib = (
                [len(rows[1]), len(rows[2])] == list(rows[0][:2])
                and rows[1][0] < 1
                and rows[0][2] % 1 == 0
            )
            return _parse_lib(source, title, rows) if is_lib else _parse_tab(source, rows)
    raise _unrecognised_error(source)


def _unrecognised_error(source: Source, line: int | None = None) -> InputError:
    """Build the error for a file that is in none of the three formats."""
    return source.error(
        "it is no wind climate",
        "Give a .tab, a .lib, or a table with the columns sector, frequency, A and k.",
        line,
    )


def _parse_line(source: Source, line: str, line_number: int) -> Floats:
    """Parse a line of finite numbers, with decimal points or commas."""
    cells = re.split(r"[\s;]+", line.strip(" \t;"))
    try:
        values = np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        raise _unrecognised_error(source, line_number) from None
    if not np.isfinite(values).all():
        raise _unrecognised_error(source, line_number)
    return values


def _valid_position(latitude: float, longitude: float) -> tuple[float, float] | None:
    """Return the position, or None if it is zeros or metres, as programs write without degrees."""
    is_known = bool(latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 360
    return (float(latitude), (float(longitude) + 180) % 360 - 180) if is_known else None


def _normalised(source: Source, frequencies: Floats) -> Floats:
    """Scale sector frequencies to sum to 1. They may be fractions, percent or per mille."""
    totals = frequencies.sum(axis=-1, keepdims=True)
    if frequencies.min() < 0 or not any(
        np.allclose(totals, expected_total, rtol=0.03) for expected_total in (1, 100, 1000)
    ):
        problem = f"its sectors' frequencies add up to {totals.flat[0]:.4g}, and not to 100%"
        raise source.error(problem, "Check that no sector is missing.")
    return np.asarray(frequencies / totals)


def _check_weibull(source: Source, frequencies: Floats, a_ms: Floats, k: Floats) -> None:
    """Raise if a sector with wind has an implausible Weibull A or k."""
    if not (((a_ms > 0) & (a_ms < 35) & (k > 0.5) & (k < 8)) | (frequencies == 0)).all():
        raise source.error(
            "a Weibull A is not between 0 and 35 m/s, or a k between 0.5 and 8",
            "Check their columns.",
        )


def _parse_tab(source: Source, rows: list[Floats]) -> ObservedClimate:
    """Build a histogram from the numeric rows of a .tab file."""
    (latitude, longitude, height_m), (count, *more), frequencies, *bins = rows
    factor, offset_deg = [*more, *(1.0, 0.0)[len(more) :]][:2]
    # With a fourth number of 1, the file has counts of records and no line of frequencies.
    has_counts = len(frequencies) == count + 1
    bins = [frequencies, *bins] if has_counts else bins
    if {len(row) for row in bins} != {count + 1} or not (has_counts or len(frequencies) == count):
        raise source.error(
            f"its rows do not all have the {count:g} sectors that it states", "Export it again."
        )
    edges_ms, shares = factor * np.array(bins)[:, 0], np.array(bins)[:, 1:]
    totals = shares.sum(axis=0)
    if (
        not 1 <= height_m <= 500
        or shares.min() < 0
        or (np.diff(edges_ms, prepend=-1e-9) <= 0).any()
    ):
        raise source.error("its height, speeds or shares cannot be right", "Export it again.")
    frequencies = totals / totals.sum() if has_counts else _normalised(source, frequencies)
    used = totals[frequencies > 0]
    if not has_counts and not any(
        np.allclose(used, expected_total, rtol=0.01) for expected_total in (1, 100, 1000)
    ):
        problem = f"a sector's shares add up to {used.min():.4g}‰, so it seems to be cut off"
        raise source.error(problem, "Export it again.")
    centres_deg = np.arange(count) * 360 / count + offset_deg
    return ObservedClimate(
        _valid_position(latitude, longitude),
        float(height_m),
        centres_deg,
        frequencies,
        edges_ms,
        shares / np.where(totals, totals, 1),
    )


def _parse_lib(source: Source, title: str, rows: list[Floats]) -> GeneralisedClimate:
    """Build a generalised climate from the title and numeric rows of a .lib file."""
    roughnesses, heights, sectors = map(int, rows[0])
    values = np.concatenate(rows[3:])
    if values.size != roughnesses * (1 + 2 * heights) * sectors:
        raise source.error(
            "it has not as many numbers as its second line says", "Download it again."
        )
    blocks = values.reshape(roughnesses, 1 + 2 * heights, sectors)
    _check_weibull(source, blocks[:, :1], blocks[:, 1::2], blocks[:, 2::2])
    stated = re.search(r"<coordinates> *(-?[\d.]+), *(-?[\d.]+)", title)
    place = _valid_position(float(stated[2]), float(stated[1])) if stated else None
    return GeneralisedClimate(
        place, rows[1], rows[2], _normalised(source, blocks[:, 0]), blocks[:, 1::2], blocks[:, 2::2]
    )


def _find_weibull_table(source: Source) -> WeibullRose | None:
    """Find and read a table of sector, frequency, A and k, or return None if there is none."""
    for sheet in open_sheets(source, ReadOptions()):
        for row in candidate_rows(sheet):
            keys = [name_key(without_brackets(header)) for header in sheet.rows[row]]
            columns = [
                next((index for index, key in enumerate(keys) if re.fullmatch(pattern, key)), -1)
                for pattern in _HEADERS.values()
            ]
            if -1 not in columns:
                return _parse_weibull_table(Table(sheet, row), columns)
    return None


def _parse_weibull_table(table: Table, columns: list[int]) -> WeibullRose:
    """Read the sector, frequency, A and k columns. Sectors may be degrees, names or numbers."""
    table.pass_over(table.text(columns[0]).str.contains(r"(?i)^(all|total|mean|sum|alla)"))
    sectors = compass_degrees(table, columns[0])
    values = [
        read_numbers(table, columns[0]) if sectors is None else sectors,
        *(read_numbers(table, index, most=1000) for index in columns[1:]),
    ]
    table.reject(
        pl.select(pl.any_horizontal(series.is_null() for series in values)).to_series(),
        "a value is missing",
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
    _check_weibull(table.source, frequencies, a_ms, k)
    return WeibullRose(centres_deg, _normalised(table.source, frequencies), a_ms, k)
