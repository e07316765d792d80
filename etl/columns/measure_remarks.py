"""Apply what a plain table says outside its headers to its columns of measurements."""

import re
from dataclasses import replace

from windyield.etl.cells.units import unit_in
from windyield.etl.columns.channels import optional_unless_essential
from windyield.etl.columns.measures import Measure, dimension
from windyield.etl.columns.stated_units import stated_unit, unit_in_column, unit_with_titles
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

# With a number after it, such a line gives the record's highest value and says nothing of a column.
_STATISTIC_OF_SPEED = re.compile(
    r"(?i)\b(?:(?:max(?:imum)?|minimum|highest|gust|standard deviation of(?: the)?)"
    r" (?:wind speeds?|winds?|speeds?|gusts?)|wind gusts?)\b"
    r"(?! speed)(?![^\n]{0,12}[:=,] ?\d| \d+[.,])"
)


def with_units_from_remarks(table: Table, measures: list[Measure]) -> list[Measure]:
    """Apply a plain table's column of units, its titles and its footnotes to its measures."""
    _check_statistic_in_titles(table, measures)
    completed = []
    for measure in measures:
        role, unit = measure.quantity, measure.unit
        with optional_unless_essential(table, measure):
            if dimension(role).startswith("speed"):
                if not unit and (in_column := unit_in_column(table, "speed", "speed")):
                    unit = stated_unit(table, measure.column, role, "speed", in_column)
                unit = unit_with_titles(table, measure.column, role, "speed", unit)
                unit = unit or unit_in(" ".join(table.remarks()), "speed")
            elif role in ("temperature", "direction"):
                unit = unit_with_titles(table, measure.column, role, role, unit)
            completed.append(replace(measure, unit=unit))
    return completed


def _check_statistic_in_titles(table: Table, measures: list[Measure]) -> None:
    """Refuse a table's only speed if a title calls it a maximum, a minimum or a deviation."""
    speeds = [measure for measure in measures if measure.quantity.startswith("speed")]
    if len(speeds) != 1 or speeds[0].quantity != "speed" or not speeds[0].by_name:
        return
    text = "\n".join(table.titles)
    found = _STATISTIC_OF_SPEED.search(text)
    if found and not re.search(r"(?i)mean|av(era)?g|medel|middel", f"{text} {speeds[0].name}"):
        raise table.error(
            f"its title says {quote(found[0])}, which is not a mean wind speed",
            f"If it is the mean all the same, pass --column speed={quote(speeds[0].name, 150)}.",
            column=speeds[0].column,
        )
