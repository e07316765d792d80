"""Read wind climates: WAsP's .tab and .lib files, and tables of Weibull parameters by sector."""

import math
import re
from dataclasses import dataclass

import numpy as np

from windyield.common.errors import InputError
from windyield.etl.cells.unit_text import title_units
from windyield.etl.cells.units import conversion_factor, unit_in, unit_names
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode, is_text
from windyield.etl.readers.site_files.remedies import remedies_without_options
from windyield.etl.readers.site_files.sectors import Floats, check_weibull, normalised_frequencies
from windyield.etl.readers.site_files.weibull_table import WeibullRose, find_weibull_table
from windyield.etl.words import quote

_NUMBER = r"-?\d+(?:\.\d+)?"
# No number in a climate is larger, not even a map's coordinate or a count of records.
_LARGEST_NUMBER = 1e9
_MAX_BIN_MS = 1000
# A title is free text, in which other abbreviations, such as (MCPd), are no units of speed.
_SCALE_OR_RATE = re.compile(r"(?i)\d|/|tenth|hundredth|bft|beaufort")


@dataclass(frozen=True, kw_only=True)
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
    # The same two numbers where they are no degrees, but a northing and an easting.
    place_on_map: tuple[float, float] | None = None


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


@remedies_without_options()
def read_climate(source: Source) -> ObservedClimate | GeneralisedClimate | WeibullRose:
    """Read a wind climate, recognising a Weibull table, .tab or .lib by its content."""
    if rose := find_weibull_table(source):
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
            return _parse_lib(source, title, rows) if is_lib else _parse_tab(source, title, rows)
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
    if not (np.abs(values) < _LARGEST_NUMBER).all():
        raise _unrecognised_error(source, line_number)
    return values


def _valid_position(latitude: float, longitude: float) -> tuple[float, float] | None:
    """Return the position, or None if it is zeros or metres, as programs write without degrees."""
    is_known = bool(latitude or longitude) and abs(latitude) <= 90 and abs(longitude) <= 360
    return (float(latitude), (float(longitude) + 180) % 360 - 180) if is_known else None


def _check_title(source: Source, title: str, heights_m: Floats, factor: float = 1) -> None:
    """Refuse a file whose title gives other units than the format's, which are m/s and metres.

    `factor` is the one that a .tab has for its speeds, and may account for the title's unit.
    """
    stated = [
        said.unit or said.unclear
        for _, said in title_units(title, "speed")
        if said.unit or _SCALE_OR_RATE.search(said.unclear or "")
    ]
    for unit in filter(None, [unit_in(title, "speed"), *stated]):
        is_known = unit in unit_names("speed")
        needed = conversion_factor(unit, "speed") if is_known else math.nan
        if unit != "m/s" and not math.isclose(factor, needed, rel_tol=0.02):
            problem = f"its title says {quote(unit)}, but the format holds speeds in m/s"
            raise source.error(problem, "Convert the speeds, or correct the title.", 1)
    for feet in re.findall(rf"(?i)({_NUMBER}) ?(?:ft|feet)(?![a-z/])", title):
        if float(feet) in heights_m:
            problem = f"its title says {feet} ft, but the format holds that height in metres"
            raise source.error(problem, "Convert the height, or correct the title.", 1)


def _parse_tab(source: Source, title: str, rows: list[Floats]) -> ObservedClimate:
    """Build a histogram from the title and numeric rows of a .tab file."""
    (latitude, longitude, height_m), (count, *more), frequencies, *bins = rows
    factor, offset_deg = [*more, *(1.0, 0.0)[len(more) :]][:2]
    # With a fourth number of 1, the file has counts of records and no line of frequencies.
    has_counts = len(frequencies) == count + 1
    bins = [frequencies, *bins] if has_counts else bins
    is_whole = count > 0 and (has_counts or len(frequencies) == count)
    if not is_whole or {len(row) for row in bins} != {count + 1}:
        raise source.error(
            f"its rows do not all have the {count:g} sectors that it states", "Export it again."
        )
    edges_ms, shares = factor * np.array(bins)[:, 0], np.array(bins)[:, 1:]
    totals = shares.sum(axis=0)
    if (
        not 1 <= height_m <= 500
        or shares.min() < 0
        or not shares.any()
        or edges_ms[-1] > _MAX_BIN_MS
        or (np.diff(edges_ms, prepend=-1e-9) <= 0).any()
    ):
        raise source.error("its height, speeds or shares cannot be right", "Export it again.")
    _check_title(source, title, np.array([height_m]), factor)
    frequencies = (
        totals / totals.sum() if has_counts else normalised_frequencies(source, frequencies)
    )
    used = totals[frequencies > 0]
    if not has_counts and not any(
        np.allclose(used, expected_total, rtol=0.01) for expected_total in (1, 100, 1000)
    ):
        problem = f"a sector's shares add up to {used.min():.4g}‰, so it seems to be cut off"
        raise source.error(problem, "Export it again.")
    centres_deg = np.arange(count) * 360 / count + offset_deg
    place = _valid_position(latitude, longitude)
    return ObservedClimate(
        place=place,
        height_m=float(height_m),
        centres_deg=centres_deg,
        frequencies=frequencies,
        upper_edges_ms=edges_ms,
        shares=shares / np.where(totals, totals, 1),
        place_on_map=None if place or not latitude else (float(latitude), float(longitude)),
    )


def _parse_lib(source: Source, title: str, rows: list[Floats]) -> GeneralisedClimate:
    """Build a generalised climate from the title and numeric rows of a .lib file."""
    roughnesses, heights, sectors = map(int, rows[0])
    values = np.concatenate(rows[3:])
    if values.size != roughnesses * (1 + 2 * heights) * sectors:
        raise source.error(
            "it has not as many numbers as its second line says", "Download it again."
        )
    roughnesses_m, heights_m = rows[1:3]
    if roughnesses_m[0] < 0 or heights_m[0] <= 0 or any((np.diff(x) <= 0).any() for x in rows[1:3]):
        problem = "its roughnesses or heights are negative, or do not rise"
        raise source.error(problem, "Download it again.")
    _check_title(source, title, heights_m)
    blocks = values.reshape(roughnesses, 1 + 2 * heights, sectors)
    check_weibull(source, blocks[:, :1], blocks[:, 1::2], blocks[:, 2::2])
    stated = re.search(rf"<coordinates> *({_NUMBER}), *({_NUMBER})", title)
    place = _valid_position(float(stated[2]), float(stated[1])) if stated else None
    frequencies = normalised_frequencies(source, blocks[:, 0])
    return GeneralisedClimate(
        place, roughnesses_m, heights_m, frequencies, blocks[:, 1::2], blocks[:, 2::2]
    )
