"""Parse wind directions that are written as compass points, such as NNW."""

import polars as pl

from windyield.etl.grid.table import Table

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
COMPASS = {point: 22.5 * place for place, point in enumerate(_POINTS.split())}
NO_DIRECTION = ("calm", "vrb", "var", "variable")
# The directions that weather services write for a calm and for a variable wind.
CALM, VARIABLE = 0, 990


def compass_degrees(table: Table, column: int) -> pl.Series | None:
    """Read a column of English or Scandinavian compass points as degrees.

    Return None if it does not mainly hold compass points. Calm and variable winds become null.
    """
    if table.cells(column).dtype != pl.String:
        return None
    sample = table.cells(column).drop_nulls().head(50)
    if sample.str.contains(r"^\s*[NSEWOÖØV]{1,3}\s*$").sum() <= len(sample) / 2:
        return None
    points = table.text(column).str.to_lowercase().replace([*NO_DIRECTION, "-"], None)
    english = points.str.replace_all("[oöø]", "e").str.replace_all("v", "w")
    return points_to_degrees(table, column, english, COMPASS)


def points_to_degrees(
    table: Table, column: int, points: pl.Series, known: dict[str, float]
) -> pl.Series:
    """Convert compass points to degrees with the look-up `known`, and reject unknown ones."""
    degrees = points.replace_strict(known, default=None, return_dtype=pl.Float64)
    is_unknown = degrees.is_null() & points.is_not_null()
    table.reject(is_unknown, "{} is not a direction", column, whole_row=False)
    return degrees
