"""The unit of a column, from the options, its header, its cells or a column named Unit."""

import re

from windyield.etl.cells.unit_suffixes import only_unit, unit_in_cells
from windyield.etl.cells.units import bracketed, known_unit, split_unit, unit_names
from windyield.etl.columns.roles import UNIT_HEADER
from windyield.etl.grid.table import Table
from windyield.etl.words import shown, squeezed


def stated_unit(table: Table, column: int, role: str, quantity: str, own: str | None) -> str | None:
    """The unit that --unit gives this header, else its own, else the one --unit gives its role."""
    own = unit_in_cells(table, column, quantity, own)
    given = {squeezed(name): unit for name, unit in table.options.units.items()}
    unit = given.get(squeezed(table.headers[column])) or own
    unit = unit or given.get(squeezed(role)) or given.get(squeezed(role.partition("_")[0]))
    if role in ("u", "v"):
        unit = unit or given.get("speed")
    if unit and not known_unit(unit, quantity):
        remedy = f"Pass --unit with one of {', '.join(unit_names(quantity))}."
        raise table.error(f"{shown(unit)} is no unit of {role}", remedy, column=column)
    return known_unit(unit, quantity)


def unit_of(table: Table, column: int, role: str, quantity: str) -> str | None:
    """The unit in the header, under it or in the options. One that is not understood is refused."""
    header = table.headers[column]
    own = split_unit(header, [quantity])[1] or known_unit(table.units[column], quantity)
    unit = stated_unit(table, column, role, quantity, own or unit_in_column(table, quantity))
    for text in (*bracketed(header), table.units[column] or ""):
        is_other = not unit and re.search(r"(?i)wh|^[kmgt]?[jw]$", text)
        is_scaled = re.search(r"(?i)000|10\^|\b(thousand|million|tusen|tusind|mio)", text)
        if quantity in ("energy", "power") and (is_other or is_scaled):
            remedy = f"Convert it to one of {', '.join(unit_names(quantity))}."
            raise table.error(
                f"{shown(text)} is not a known unit of {quantity}", remedy, column=column
            )
    return unit


def unit_in_column(table: Table, quantity: str) -> str | None:
    """The unit that a column named Unit gives every row."""
    for column, header in enumerate(table.headers):
        if re.fullmatch(UNIT_HEADER, squeezed(header)):
            texts = table.text(column).filter(table.kept).drop_nulls().unique()
            units = {known_unit(text, quantity) or text for text in texts}
            if any(known_unit(text, quantity) for text in units):
                table.use(column, "unit")
                return only_unit(table, column, {*units})
    return None
