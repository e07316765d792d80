"""The unit of a column, from the options, its header, a legend, its cells or a column of units."""

import re
from functools import lru_cache

from windyield.etl.cells.unit_suffixes import only_unit, unit_in_cells
from windyield.etl.cells.units import bracketed, known_unit, split_unit, unit_names
from windyield.etl.columns.measures import unit_in_legend
from windyield.etl.columns.qualifiers import UNIT, is_kind, qualified_columns
from windyield.etl.columns.roles import UNIT_HEADER
from windyield.etl.grid.table import Table
from windyield.etl.words import shown, squeezed


def stated_unit(table: Table, column: int, role: str, quantity: str, own: str | None) -> str | None:
    """The unit that --unit gives this header or its role, else the one that the file gives it."""
    given = given_unit(table, column, role)
    if given and not known_unit(given, quantity):
        remedy = f"Pass --unit with one of {', '.join(unit_names(quantity))}."
        raise table.option_error(f"{shown(given)} is no unit of {role}", remedy, column)
    own = unit_in_cells(table, column, quantity, own if not given else None) or own
    own = own or (None if given else _unit_beside(table, column, quantity))
    if own and not given and not known_unit(own, quantity):
        remedy = f"Pass --unit {role}=UNIT with one of {', '.join(unit_names(quantity))}."
        raise table.error(f"{shown(own)} is no unit of {role}", remedy, column=column)
    unit, own = known_unit(given or own, quantity), known_unit(own, quantity)
    if own and own != unit:
        table.note(f"The file gives {shown(table.headers[column])} in {own}, but {unit} was given.")
    return unit


def given_unit(table: Table, column: int, role: str) -> str | None:
    """The first word of a role stands for all that it starts: speed is speed_max too."""
    given = {squeezed(name): unit for name, unit in table.options.units.items()}
    names = (table.headers[column], role, "speed" if role in ("u", "v") else role.partition("_")[0])
    return next(filter(None, (given.get(squeezed(name)) for name in names)), None)


@lru_cache(maxsize=100)
def _has_unit_column(headers: tuple[str, ...]) -> bool:
    return any(is_kind(header, UNIT) for header in headers)


def _unit_beside(table: Table, column: int, quantity: str) -> str | None:
    """The unit in a column such as `generation-units`."""
    if _has_unit_column(tuple(table.headers)):
        for other, described in qualified_columns(table.headers).items():
            if described == column and is_kind(table.headers[other], UNIT):
                texts = table.text(other).filter(table.kept).drop_nulls().unique()
                table.use(other, "unit")
                return only_unit(
                    table, other, {known_unit(text, quantity) or text for text in texts}
                )
    return None


def unit_of(table: Table, column: int, role: str, quantity: str) -> str | None:
    """The unit in the header, under it or in the options. One that is not understood is refused."""
    header = table.headers[column]
    own = split_unit(header, [quantity])[1] or known_unit(table.units[column], quantity)
    own = own or unit_in_legend(table.legend[column], quantity)
    if given_unit(table, column, role):
        return stated_unit(table, column, role, quantity, own)
    unit = stated_unit(table, column, role, quantity, own or unit_in_column(table, quantity))
    for text in (*bracketed(header), table.units[column] or ""):
        is_other = not unit and re.search(r"(?i)wh|^[kmgt]?[jw]$", text)
        is_scaled = not known_unit(text, quantity) and re.search(
            r"(?i)000|10\^|\b(thousand|million|tusen|tusind|mio)", text
        )
        if quantity in ("energy", "power") and (is_other or is_scaled):
            remedy = f"Convert it to one of {', '.join(unit_names(quantity))}."
            if known_unit(text, "power"):
                remedy = f"If it is a mean power, pass --column power_kw={shown(header, 150)}."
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
