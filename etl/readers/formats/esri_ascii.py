"""Read mean wind speeds from an ESRI ASCII grid: a short header, then rows from north to south."""

import re

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly import atlas_maps
from windyield.etl.reading import AtlasGrid, Reading

_START = re.compile(rb"(?i)\W*n(cols|rows)\s+\d+\s+n(cols|rows)\s")
_KEY = re.compile(
    r"(?i)\s*(ncols|nrows|[xy]ll(?:corner|center)|cellsize|dx|dy|nodata_value)\s+(\S+)"
)


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file starts with the keys ncols and nrows."""
    return bool(_START.match(source.head[:4000].replace(b"\0", b"")))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the grid as an atlas at one height."""
    atlas_maps.check_layer(source, options)
    text = decode(source.read_bytes(), source.name, options.encoding).replace(",", ".")
    keys, position = {}, 0
    while match := _KEY.match(text, position):
        keys[match[1].lower()], position = match[2], match.end()
    try:
        columns, rows = int(keys["ncols"]), int(keys["nrows"])
        width, height = (float(keys.get(key) or keys["cellsize"]) for key in ("dx", "dy"))
        west, south = _lower_edge(keys, "x", width), _lower_edge(keys, "y", height)
        no_data = float(keys.get("nodata_value", "nan"))
        if not (0 < width < 1e6 and 0 < height < 1e6 and abs(west) + abs(south) < 1e9):
            raise ValueError
    except (KeyError, ValueError):
        remedy = "It needs numbers for ncols, nrows, xllcorner, yllcorner and cellsize."
        raise source.error("the grid's header is damaged", remedy) from None
    speeds = _parse_values(source, text, position, columns * rows)
    cell_index = pl.int_range(pl.len())
    cells = speeds.to_frame("speed_ms").with_columns(
        x=west + width * (cell_index % columns + 0.5),
        y=south + height * (rows - cell_index // columns - 0.5),
    )
    cells = cells.select("x", "y", "speed_ms").filter(pl.col("speed_ms") != no_data)
    reading = Reading(format="ESRI ASCII grid")
    bounds = (west, south, west + width * columns, south + height * rows)
    crs = atlas_maps.atlas_crs(source, options, None, bounds, reading.notes)
    height_m = atlas_maps.atlas_height_m(source, options, reading.notes)
    reading.atlases = [
        AtlasGrid(crs, height_m, width, height, atlas_maps.checked_speeds(source, [cells]))
    ]
    return reading


def _lower_edge(keys: dict[str, str], axis: str, cell_size: float) -> float:
    """Return the grid's west (`x`) or south (`y`) edge, from its lower-left corner or centre."""
    if f"{axis}llcenter" in keys:
        return float(keys[f"{axis}llcenter"]) - cell_size / 2
    return float(keys[f"{axis}llcorner"])


def _parse_values(source: Source, text: str, position: int, count: int) -> pl.Series:
    """Parse the numbers from `position` in the text on, and raise unless there are `count`."""
    words = pl.Series(text[position:].split("\n")).str.extract_all(r"\S+")
    cells = words.to_frame("word").with_row_index("line", text.count("\n", 0, position) + 1)
    cells = cells.explode("word").drop_nulls()
    values = cells["word"].cast(pl.Float64, strict=False)
    remedy = "Export or copy it again."
    if values.has_nulls():
        line, word = cells.filter(values.is_null()).row(0)
        raise source.error(f"{word[:40]!r} is no number", remedy, line=line)
    if len(values) != count:
        problem = f"the grid has {len(values):,} values, and its header promises {count:,}"
        raise source.error(problem, remedy)
    return values
