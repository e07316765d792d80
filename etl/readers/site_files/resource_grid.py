"""Read .wrg and .rsf resource files, which have a Weibull fit at each point.

WAsP writes fields of fixed width, which touch when they are full. WindFarmer keeps a space between
them and widens a field that needs it. So each line is read in whichever of the two ways fits.
"""

import math

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode
from windyield.etl.readers.site_files.remedies import remedies_without_options

# The fields after the point's name, each with its first and last place in a line of fixed width.
_FIELDS = {
    "x": (10, 20),
    "y": (20, 30),
    "elevation": (30, 38),
    "height_m": (38, 43),
    "a_ms": (43, 48),
    "k": (48, 54),
    "power": (54, 69),
}
_USED = ("x", "y", "height_m", "a_ms", "k")
_MAX_NAME_WORDS = 8
_MAX_HEIGHT_M, _MAX_A_MS = 1000, 50
_REMEDY = "Export it again as a .wrg or .rsf."


@remedies_without_options()
def read_resource_grid(source: Source) -> pl.DataFrame:
    """Return `x`, `y`, `height_m` and the mean `speed_ms` of each point that has wind.

    The mean speed is A × Γ(1 + 1/k), from the Weibull fit for all sectors.
    """
    texts = decode(source.read_bytes(), source.name).replace(",", ".").split("\n")
    lines = pl.DataFrame({"text": texts}).with_row_index("line", 1)
    lines = lines.filter(pl.col("text").str.contains(r"[^\s\x1a]"))
    # A .wrg starts with the grid's size, origin and spacing. An .rsf has no such line.
    header = lines["text"][0].split() if lines.height else []
    is_grid = len(header) == 5
    lines = lines.slice(is_grid)
    fixed = _fixed_fields(lines)
    points = pl.concat([fixed, _spaced_fields(lines.join(fixed, "line", how="anti"))]).sort("line")
    for line in lines.join(points, "line", how="anti")["line"].sort():
        raise source.error("the line does not have the fields of a resource file", _REMEDY, line)
    counts = [int(word) for word in header[:2] if word.isdecimal() and len(word) < 10]
    if is_grid and len(counts) == 2 and points.height < math.prod(counts):
        raise source.error("it has fewer points than its first line says", _REMEDY)
    points = points.fill_nan(0).filter(pl.col("a_ms") > 0, pl.col("k") > 0.5)
    _check_ranges(source, points)
    points = points.unique(["x", "y", "height_m"], maintain_order=True)
    mean_over_a = {k: math.gamma(1 + 1 / k) for k in points["k"].unique()}
    return points.select(
        "x", "y", "height_m", speed_ms=pl.col("a_ms") * pl.col("k").replace_strict(mean_over_a)
    )


def _fixed_fields(lines: pl.DataFrame) -> pl.DataFrame:
    """Parse the lines whose fields are in their fixed places.

    In a line whose fields have moved, some place holds parts of two numbers with a space between.
    """
    cells = {
        name: pl.col("text").str.slice(start, end - start).str.strip_chars()
        for name, (start, end) in _FIELDS.items()
    }
    has_moved = pl.any_horizontal(cell.str.contains(r"\s") for cell in cells.values())
    numbers = {name: cells[name].cast(pl.Float64, strict=False) for name in _USED}
    return lines.filter(~has_moved).select("line", **numbers).drop_nulls()


def _spaced_fields(lines: pl.DataFrame) -> pl.DataFrame:
    """Parse the lines whose fields have spaces between them.

    A name may be empty or have several words. Its end is found from the number of sectors, which
    follows the fields and is itself followed by three values for each sector.
    """
    words = lines.select(
        "line",
        first=pl.col("text").str.head(200).str.extract_all(r"\S+"),
        count=pl.col("text").str.count_matches(r"\S+").cast(pl.Int64),
    )

    def number(place: int) -> pl.Expr:
        return pl.col("first").list.get(place, null_on_oob=True).cast(pl.Float64, strict=False)

    parsed = []
    for start in range(_MAX_NAME_WORDS + 1):
        end = start + len(_FIELDS)
        fitting = words.filter(pl.col("count") == end + 1 + 3 * number(end), number(end) > 0)
        places = {name: place for place, name in enumerate(_FIELDS, start)}
        parsed.append(fitting.select("line", **{name: number(places[name]) for name in _USED}))
    return pl.concat(parsed).drop_nulls().unique("line", keep="first")


def _check_ranges(source: Source, points: pl.DataFrame) -> None:
    """Refuse a file with no wind, or with a point that cannot be right."""
    if points.is_empty():
        raise source.error("no point of it has wind", _REMEDY)
    is_possible = (
        (pl.col("x") + pl.col("y")).is_finite()
        & pl.col("height_m").is_between(0, _MAX_HEIGHT_M)
        & (pl.col("a_ms") < _MAX_A_MS)
    )
    for line in points.filter(~is_possible)["line"]:
        raise source.error("its position, height or Weibull A cannot be right", _REMEDY, line)
