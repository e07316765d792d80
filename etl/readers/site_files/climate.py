"""Wind climates: WAsP's .tab and .lib, and tables of Weibull fits by sector."""

import re
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.common.errors import InputError
from windyield.etl.cells.directions import compass_degrees
from windyield.etl.cells.numbers import numbers
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode, is_text
from windyield.etl.grid.header_rows import candidate_rows
from windyield.etl.grid.opening import sheets_of
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.words import squeezed, without_brackets

Numbers = NDArray[np.float64]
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
class Histogram:
    """A .tab. `shares` are by speed bin and sector."""

    place: tuple[float, float] | None
    height_m: float
    centres_deg: Numbers
    frequencies: Numbers
    upper_edges_ms: Numbers
    shares: Numbers


@dataclass(frozen=True)
class Generalised:
    """A .lib. Frequencies are by roughness and sector; A and k by roughness, height and sector."""

    place: tuple[float, float] | None
    roughnesses_m: Numbers
    heights_m: Numbers
    frequencies: Numbers
    a_ms: Numbers
    k: Numbers


@dataclass(frozen=True)
class WeibullRose:
    """A table, at the hub."""

    centres_deg: Numbers
    frequencies: Numbers
    a_ms: Numbers
    k: Numbers
    place: None = None


def read_climate(source: Source) -> Histogram | Generalised | WeibullRose:
    if rose := _table(source):
        return rose
    if is_text(source.head):
        title, *lines = decode(source.read_bytes(), source.name).split("\n")
        rows = [
            _numbers(source, line, at) for at, line in enumerate(lines, 2) if line.strip(" \t;\x1a")
        ]
        # A .lib counts its roughnesses, heights and sectors where a .tab has its position.
        if len(rows) > 4 and len(rows[0]) == 3:
            is_lib = (
                [len(rows[1]), len(rows[2])] == list(rows[0][:2])
                and rows[1][0] < 1
                and rows[0][2] % 1 == 0
            )
            return _lib(source, title, rows) if is_lib else _tab(source, rows)
    raise _unknown(source)


def _unknown(source: Source, line: int | None = None) -> InputError:
    return source.error(
        "it is no wind climate",
        "Give a .tab, a .lib, or a table with the columns sector, frequency, A and k.",
        line,
    )


def _numbers(source: Source, line: str, number: int) -> Numbers:
    cells = re.split(r"[\s;]+", line.strip(" \t;"))
    try:
        values = np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        raise _unknown(source, number) from None
    if not np.isfinite(values).all():
        raise _unknown(source, number)
    return values


def _place(latitude: float, longitude: float) -> tuple[float, float] | None:
    """Programs write zeros, or metres, where they have no degrees."""
    is_known = bool(latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 360
    return (float(latitude), (float(longitude) + 180) % 360 - 180) if is_known else None


def _whole(source: Source, frequencies: Numbers) -> Numbers:
    """As shares of 1, from shares, per cent or per mille."""
    totals = frequencies.sum(axis=-1, keepdims=True)
    if frequencies.min() < 0 or not any(
        np.allclose(totals, whole, rtol=0.03) for whole in (1, 100, 1000)
    ):
        problem = f"its sectors' frequencies add up to {totals.flat[0]:.4g}, and not to 100%"
        raise source.error(problem, "Check that no sector is missing.")
    return np.asarray(frequencies / totals)


def _check_weibull(source: Source, frequencies: Numbers, a_ms: Numbers, k: Numbers) -> None:
    if not (((a_ms > 0) & (a_ms < 35) & (k > 0.5) & (k < 8)) | (frequencies == 0)).all():
        raise source.error(
            "a Weibull A is not between 0 and 35 m/s, or a k between 0.5 and 8",
            "Check their columns.",
        )


def _tab(source: Source, rows: list[Numbers]) -> Histogram:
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
    frequencies = totals / totals.sum() if has_counts else _whole(source, frequencies)
    used = totals[frequencies > 0]
    if not has_counts and not any(np.allclose(used, whole, rtol=0.01) for whole in (1, 100, 1000)):
        problem = f"a sector's shares add up to {used.min():.4g}‰, so it seems to be cut off"
        raise source.error(problem, "Export it again.")
    centres_deg = np.arange(count) * 360 / count + offset_deg
    return Histogram(
        _place(latitude, longitude),
        float(height_m),
        centres_deg,
        frequencies,
        edges_ms,
        shares / np.where(totals, totals, 1),
    )


def _lib(source: Source, title: str, rows: list[Numbers]) -> Generalised:
    roughnesses, heights, sectors = map(int, rows[0])
    values = np.concatenate(rows[3:])
    if values.size != roughnesses * (1 + 2 * heights) * sectors:
        raise source.error(
            "it has not as many numbers as its second line says", "Download it again."
        )
    blocks = values.reshape(roughnesses, 1 + 2 * heights, sectors)
    _check_weibull(source, blocks[:, :1], blocks[:, 1::2], blocks[:, 2::2])
    stated = re.search(r"<coordinates> *(-?[\d.]+), *(-?[\d.]+)", title)
    place = _place(float(stated[2]), float(stated[1])) if stated else None
    return Generalised(
        place, rows[1], rows[2], _whole(source, blocks[:, 0]), blocks[:, 1::2], blocks[:, 2::2]
    )


def _table(source: Source) -> WeibullRose | None:
    for sheet in sheets_of(source, ReadOptions()):
        for row in candidate_rows(sheet):
            keys = [squeezed(without_brackets(header)) for header in sheet.rows[row]]
            found = [
                next((at for at, key in enumerate(keys) if re.fullmatch(p, key)), -1)
                for p in _HEADERS.values()
            ]
            if -1 not in found:
                return _rose(Table(sheet, row), found)
    return None


def _rose(table: Table, columns: list[int]) -> WeibullRose:
    table.pass_over(table.text(columns[0]).str.contains(r"(?i)^(all|total|mean|sum|alla)"))
    sectors = compass_degrees(table, columns[0])
    values = [
        numbers(table, columns[0]) if sectors is None else sectors,
        *(numbers(table, at, most=1000) for at in columns[1:]),
    ]
    table.reject(
        pl.select(pl.any_horizontal(each.is_null() for each in values)).to_series(),
        "a value is missing",
    )
    for reject in table.rejects():
        raise table.source.error(reject.reason, "Correct that row.", reject.line)
    table.require_rows()
    centres, frequencies, a_ms, k = (each.filter(table.kept).to_numpy() for each in values)
    count = centres.size
    if count < 360 and (centres == np.arange(count) + centres[0]).all() and centres[0] <= 1:
        # Sectors that are numbered start at north.
        centres = np.arange(count) * 360 / count
    if not np.allclose(np.diff(np.sort(centres % 360)), 360 / count, atol=1):
        raise table.error(
            "its sectors are not evenly spaced round the compass", "Give the centre of each, once."
        )
    _check_weibull(table.source, frequencies, a_ms, k)
    return WeibullRose(centres, _whole(table.source, frequencies), a_ms, k)
