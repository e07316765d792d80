"""Read WAsP's .wrg and .rsf resource files: a Weibull fit at each point, in fixed-width fields."""

import math

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode

_FIELDS = {"x": (10, 20), "y": (20, 30), "height_m": (38, 43), "a_ms": (43, 48), "k": (48, 54)}


def read_resource_grid(source: Source) -> pl.DataFrame:
    """Return `x`, `y`, `height_m` and the mean `speed_ms` of each point that has wind.

    The mean speed is A × Γ(1 + 1/k), from the Weibull fit for all sectors.
    """
    lines = pl.Series(decode(source.read_bytes(), source.name).rstrip().split("\n"))
    # A .wrg starts with the grid's size, origin and spacing. An .rsf has no such line.
    header = lines[0].split()
    first_row = int(len(header) == 5)
    points = pl.DataFrame(
        {
            name: lines[first_row:]
            .str.slice(start, end - start)
            .str.strip_chars()
            .cast(pl.Float64, strict=False)
            for name, (start, end) in _FIELDS.items()
        }
    )
    remedy = "Export it again as a .wrg or .rsf."
    for row in points.select(pl.any_horizontal(pl.all().is_null())).to_series().arg_true():
        raise source.error(
            "the line has not the fixed fields of a resource file", remedy, first_row + row + 1
        )
    if (
        first_row
        and all(map(str.isdigit, header[:2]))
        and points.height < int(header[0]) * int(header[1])
    ):
        raise source.error("it has fewer points than its first line says", remedy)
    points = points.filter(pl.col("a_ms") > 0, pl.col("k") > 0.5).unique(
        ["x", "y", "height_m"], maintain_order=True
    )
    if points.is_empty():
        raise source.error("no point of it has wind", remedy)
    mean_over_a = {k: math.gamma(1 + 1 / k) for k in points["k"].unique()}
    return points.select(
        "x", "y", "height_m", speed_ms=pl.col("a_ms") * pl.col("k").replace_strict(mean_over_a)
    )
