"""Find a column's unit in the options, its header, a legend, its cells or a column of units."""

import re
from functools import lru_cache

from windyield.etl.cells.unit_suffixes import single_unit, unit_in_cells
from windyield.etl.cells.units import known_unit, split_unit, texts_in_brackets, unit_names
from windyield.etl.columns.measures import unit_in_legend
from windyield.etl.columns.qualifiers import UNIT, has_qualifier, qualified_columns
from windyield.etl.columns.roles import UNIT_HEADER
from windyield.etl.grid.table import Table
from windyield.etl.words import name_key, quote


def stated_unit(
    table: Table, column: int, role: str, quantity: str, file_unit: str | None
) -> str | None:
    """Return the unit that --unit gives a column, else the one that the file states, or None.

    `file_unit` is the unit already found in the header or the format. Units in the cells are
    stripped from them. A unit that does not belong to the quantity is refused.
    """
    given = given_unit(table, column, role)
    if given and not known_unit(given, quantity):
        remedy = f"Pass --unit with one of {', '.join(unit_names(quantity))}."
        raise table.option_error(f"{quote(given)} is no unit of {role}", remedy, column)
    file_unit = (
        unit_in_cells(table, column, quantity, file_unit if not given else None) or file_unit
    )
    file_unit = file_unit or (None if given else _unit_in_qualifier_column(table, column, quantity))
    if file_unit and not given and not known_unit(file_unit, quantity):
        remedy = f"Pass --unit {role}=UNIT with one of {', '.join(unit_names(quantity))}."
        raise table.error(f"{quote(file_unit)} is no unit of {role}", remedy, column=column)
    unit, file_unit = known_unit(given or file_unit, quantity), known_unit(file_unit, quantity)
    if file_unit and file_unit != unit:
        table.note(
            f"The file gives {quote(table.headers[column])} in {file_unit}, but {unit} was given."
        )
    return unit


def given_unit(table: Table, column: int, role: str) -> str | None:
    """Return the unit that --unit gives a column by its header or its role, or None.

    A role's first word covers all roles that start with it, so `speed` applies to `speed_max` too.
    """
    given = {name_key(name): unit for name, unit in table.options.units.items()}
    names = (table.headers[column], role, "speed" if role in ("u", "v") else role.partition("_")[0])
    return next(filter(None, (given.get(name_key(name)) for name in names)), None)


@lru_cache(maxsize=100)
def _has_unit_column(headers: tuple[str, ...]) -> bool:
    return any(has_qualifier(header, UNIT) for header in headers)


def _unit_in_qualifier_column(table: Table, column: int, quantity: str) -> str | None:
    """Return the unit in a column that is named after this one, such as `generation-units`."""
    if _has_unit_column(tuple(table.headers)):
        for other, described in qualified_columns(table.headers).items():
            if described == column and has_qualifier(table.headers[other], UNIT):
                texts = table.text(other).filter(table.kept).drop_nulls().unique()
                table.use(other, "unit")
                return single_unit(
                    table, other, {known_unit(text, quantity) or text for text in texts}
                )
    return None


def unit_of(table: Table, column: int, role: str, quantity: str) -> str | None:
    """Find a column's unit wherever the options or the file state it, or return None.

    An unknown or scaled unit of energy or power, such as "1000 kWh", is refused.
    """
    header = table.headers[column]
    file_unit = split_unit(header, [quantity])[1] or known_unit(table.units[column], quantity)
    file_unit = file_unit or unit_in_legend(table.legend[column], quantity)
    if given_unit(table, column, role):
        return stated_unit(table, column, role, quantity, file_unit)
    unit = stated_unit(table, column, role, quantity, file_unit or unit_in_column(table, quantity))
    for text in (*texts_in_brackets(header), table.units[column] or ""):
        is_other = not unit and re.search(r"(?i)wh|^[kmgt]?[jw]$", text)
        is_scaled = not known_unit(text, quantity) and re.search(
            r"(?i)000|10\^|\b(thousand|million|tusen|tusind|mio)", text
        )
        if quantity in ("energy", "power") and (is_other or is_scaled):
            remedy = f"Convert it to one of {', '.join(unit_names(quantity))}."
            if known_unit(text, "power") and role == "curtailed_kwh":
                remedy = f"If it is a limit, pass --column setpoint_kw={quote(header, 150)}."
            elif known_unit(text, "power") and role != "unavailable_kwh":
                remedy = f"If it is a mean power, pass --column power_kw={quote(header, 150)}."
            raise table.error(
                f"{quote(text)} is not a known unit of {quantity}", remedy, column=column
            )
    return unit


def unit_in_column(table: Table, quantity: str) -> str | None:
    """Return the unit that a column named Unit gives every row, or None."""
    for column, header in enumerate(table.headers):
        if re.fullmatch(UNIT_HEADER, name_key(header)):
            texts = table.text(column).filter(table.kept).drop_nulls().unique()
            units = {known_unit(text, quantity) or text for text in texts}
            if any(known_unit(text, quantity) for text in units):
                table.use(column, "unit")
                return single_unit(table, column, {*units})
    return None
