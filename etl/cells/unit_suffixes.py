"""Handle cells that carry their own unit, such as `18 km/h` or a duration of `36:30`."""

import polars as pl

from windyield.etl.cells.numbers import as_floats, is_missing_code
from windyield.etl.cells.units import known_unit, unit_or_multiple
from windyield.etl.grid.table import Table
from windyield.etl.words import quote_list

_WITH_UNIT = r"^([-+−]?[\d.,\s']*\d)\s*([\p{L}°][\p{L}°/³ ]*)$"
_HOURS_MINUTES = r"^([0-9]+):([0-5][0-9])(?::([0-5][0-9]))?$"
_SAMPLE_ROWS = 200


def unit_in_cells(table: Table, column: int, quantity: str, header_unit: str | None) -> str | None:
    """Strip the unit from cells such as `18 km/h`, and return it.

    Return `header_unit` if the cells have none. Mixed units are refused.
    """
    sample = table.cells(column).head(_SAMPLE_ROWS)
    if sample.dtype != pl.String:
        return header_unit
    sample = sample.str.strip_chars()
    if quantity == "duration" and sample.str.contains(_HOURS_MINUTES).any():
        return _durations_as_hours(table, column, header_unit)
    if not any(known_unit(text, quantity) for text in sample.str.extract(_WITH_UNIT, 2).unique()):
        return header_unit
    text = table.text(column)
    number, suffix = text.str.extract(_WITH_UNIT, 1), text.str.extract(_WITH_UNIT, 2)
    units = {name: known_unit(name, quantity) for name in suffix.filter(table.kept).unique()}
    known = {name: unit for name, unit in units.items() if unit}
    bare = as_floats(text.filter(table.kept))
    if not header_unit and ((bare != 0) & ~is_missing_code(bare)).any():
        raise table.error("only some cells have a unit", "Put it in the header.", column=column)
    has_unit = suffix.is_in(list(known)).fill_null(False)
    table.rewrite(column, number.zip_with(has_unit, text))
    return single_unit(table, column, {*known.values(), unit_or_multiple(header_unit, quantity)})


def _durations_as_hours(table: Table, column: int, header_unit: str | None) -> str | None:
    """Rewrite durations such as 36:30 as decimal hours, and return the column's unit.

    Nothing is rewritten if the header states a unit other than hours.
    """
    if header_unit not in (None, "h"):
        return header_unit
    text = table.text(column)
    hours, minutes, seconds = (
        text.str.extract(_HOURS_MINUTES, at).cast(pl.Float64) for at in (1, 2, 3)
    )
    total = hours + minutes / 60 + seconds.fill_null(0) / 3600
    # Nine decimals cannot be taken for a group of thousands.
    mark = table.options.decimal or "."
    written = [None if value is None else f"{value:.9f}".replace(".", mark) for value in total]
    table.rewrite(column, pl.Series(written, dtype=pl.String).fill_null(text))
    table.note("Times such as 12:30 were read as hours and minutes.")
    return "h"


def single_unit(table: Table, column: int, units: set[str | None]) -> str | None:
    """Return the single unit among `units`, or None if there is none. Refuse several."""
    named = sorted(filter(None, units))
    if len(named) > 1:
        problem = f"it has more than one unit: {quote_list(named)}"
        raise table.error(problem, "Convert them to one.", column=column)
    return next(iter(named), None)
