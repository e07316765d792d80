"""Directions that are written as points of the compass, or as a word or code for none."""

import polars as pl

from windyield.etl.grid.table import Table

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
COMPASS = {point: 22.5 * place for place, point in enumerate(_POINTS.split())}
NO_DIRECTION = ("calm", "vrb", "var", "variable")
# The codes of weather services.
CALM, VARIABLE = 0, 990


def compass_degrees(table: Table, column: int) -> pl.Series | None:
    """Directions that are written as points of the compass, in English or Scandinavian."""
    if table.cells(column).dtype != pl.String:
        return None
    sample = table.cells(column).drop_nulls().head(50)
    if sample.str.contains(r"^\s*[NSEWOÖØV]{1,3}\s*$").sum() <= len(sample) / 2:
        return None
    points = table.text(column).str.to_lowercase().replace([*NO_DIRECTION, "-"], None)
    english = points.str.replace_all("[oöø]", "e").str.replace_all("v", "w")
    return degrees_of(table, column, english, COMPASS)


def degrees_of(table: Table, column: int, points: pl.Series, known: dict[str, float]) -> pl.Series:
    degrees = points.replace_strict(known, default=None, return_dtype=pl.Float64)
    table.reject(degrees.is_null() & points.is_not_null(), "{} is not a direction", column, False)
    return degrees
