"""Directions that are written as points of the compass, or as a word or code for none."""

import polars as pl

from windyield.etl.grid.table import Table

COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw".split()  # noqa: SIM905
NO_DIRECTION = ("calm", "vrb", "var", "variable")


def compass_degrees(table: Table, column: int) -> pl.Series | None:
    """Directions that are written as points of the compass, in English or Scandinavian."""
    if table.cells(column).dtype != pl.String:
        return None
    sample = table.cells(column).drop_nulls().head(50)
    if sample.str.contains(r"^\s*[NSEWOÖØV]{1,3}\s*$").sum() <= len(sample) / 2:
        return None
    points = table.text(column).str.to_lowercase()
    degrees = {point: 22.5 * place for place, point in enumerate(COMPASS)}
    local = points.str.replace_all("[oöø]", "e").str.replace_all("v", "w")
    values = local.replace_strict(degrees, default=None, return_dtype=pl.Float64)
    unread = values.is_null() & points.is_not_null() & ~points.is_in([*NO_DIRECTION, "-"])
    table.reject(unread, "{} is not a direction", column, whole_row=False)
    return values
