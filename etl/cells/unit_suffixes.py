"""Cells that carry their own unit, such as `18 km/h` or a duration of `36:30`."""

import polars as pl

from windyield.etl.cells.numbers import as_floats, is_code
from windyield.etl.cells.units import known_unit
from windyield.etl.grid.table import Table
from windyield.etl.words import shown_list

_WITH_UNIT = r"^([-+−]?[\d.,\s']*\d)\s*([\p{L}°][\p{L}°/³ ]*)$"
_CLOCK = r"^(\d+):([0-5]\d)(?::([0-5]\d))?$"
_SAMPLE_ROWS = 200


def unit_in_cells(table: Table, column: int, quantity: str, own: str | None) -> str | None:
    """The unit of cells such as `18 km/h`, which then lose it, or else the header's `own`."""
    sample = table.cells(column).head(_SAMPLE_ROWS)
    if sample.dtype != pl.String:
        return own
    sample = sample.str.strip_chars()
    if quantity == "duration" and sample.str.contains(_CLOCK).any():
        return _clock_as_hours(table, column, own)
    if not any(known_unit(text, quantity) for text in sample.str.extract(_WITH_UNIT, 2).unique()):
        return own
    text = table.text(column)
    number, suffix = text.str.extract(_WITH_UNIT, 1), text.str.extract(_WITH_UNIT, 2)
    units = {name: known_unit(name, quantity) for name in suffix.filter(table.kept).unique()}
    known = {name: unit for name, unit in units.items() if unit}
    bare = as_floats(text.filter(table.kept))
    if not own and ((bare != 0) & ~is_code(bare)).any():
        raise table.error("only some cells have a unit", "Put it in the header.", column=column)
    has_unit = suffix.is_in(list(known)).fill_null(False)
    table.rewrite(column, number.zip_with(has_unit, text))
    return only_unit(table, column, {*known.values(), known_unit(own, quantity)})


def _clock_as_hours(table: Table, column: int, own: str | None) -> str | None:
    """A duration such as 36:30, unless the header says that it counts something else."""
    if own not in (None, "h"):
        return own
    text = table.text(column)
    hours, minutes, seconds = (text.str.extract(_CLOCK, at).cast(pl.Float64) for at in (1, 2, 3))
    total = hours + minutes / 60 + seconds.fill_null(0) / 3600
    # Nine decimals cannot be taken for a group of thousands.
    mark = table.options.decimal or "."
    written = [None if value is None else f"{value:.9f}".replace(".", mark) for value in total]
    table.rewrite(column, pl.Series(written, dtype=pl.String).fill_null(text))
    table.note("Times such as 12:30 were read as hours and minutes.")
    return "h"


def only_unit(table: Table, column: int, units: set[str | None]) -> str | None:
    named = sorted(filter(None, units))
    if len(named) > 1:
        problem = f"it has more than one unit: {shown_list(named)}"
        raise table.error(problem, "Convert them to one.", column=column)
    return next(iter(named), None)
