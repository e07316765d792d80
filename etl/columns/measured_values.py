"""Read a column of measurements in the warehouse's unit, without its missing-value codes."""

import re
from collections.abc import Collection

import numpy as np
import polars as pl

from windyield.etl.cells.directions import NO_DIRECTION, VARIABLE, compass_degrees
from windyield.etl.cells.numbers import is_missing_code_array, read_numbers, without_missing_codes
from windyield.etl.cells.units import to_si, unit_names
from windyield.etl.columns.measures import Measure, dimension
from windyield.etl.grid.table import Table
from windyield.etl.reading import PHYSICAL_RANGES, Quantity
from windyield.etl.words import quote

# For a header without a unit: the range of the median value that implies each unit.
_MEDIAN_RANGE_BY_UNIT: dict[Quantity, dict[str, tuple[float, float]]] = {
    "temperature": {"K": (180, 335)},
    "pressure": {"Pa": (45_000, 110_000), "kPa": (45, 110)},
    "sea_level_pressure": {"Pa": (85_000, 110_000), "kPa": (85, 110)},
    "turbulence": {"%": (1.5, 100)},
    "capacity_factor": {"%": (1.5, 100)},
    "humidity": {"fraction": (0.05, 1)},
}
_TOWARDS = re.compile(
    r"(?i)^(?!.*from).*(towards?|(blow\w*|going|wind)[ _]to(?![a-z])|[(\[]to[)\]])"
)
# No site has such a median speed for longer than a storm.
HIGH_MEDIAN_MS, LONG_RECORD_ROWS = 20, 2000


def read_measure(
    table: Table,
    measure: Measure,
    missing: Collection[float | str] = (),
    values: pl.Series | None = None,
) -> tuple[pl.Series, str]:
    """Return a column's values in the warehouse's unit, and the unit that they were read in.

    `missing` are the format's codes for a missing value. Pass `values` if they are already parsed.
    """
    quantity = dimension(measure.quantity)
    low, high = PHYSICAL_RANGES[measure.quantity]
    if values is None and quantity == "direction":
        values = compass_degrees(table, measure.column)
        missing = (*missing, *NO_DIRECTION, *map(str.upper, NO_DIRECTION), VARIABLE)
    if values is None:
        values = read_numbers(
            table, measure.column, missing, high, low if measure.unit in (None, "hPa") else 0
        )
    unit = measure.unit or _infer_unit(table, measure, values)
    converted = to_si(values, unit, quantity)
    if ((array := converted.to_numpy()) < low).any() or (array > high).any():
        values = without_missing_codes(table, values, ~converted.is_between(low, high))
        converted = to_si(values, unit, quantity)
    if measure.quantity == "direction" and _TOWARDS.search(measure.name):
        table.note(f"{quote(measure.name)} was turned by 180°, to where the wind comes from.")
        converted = ((converted + 180) % 360).zip_with(converted.is_between(0, 360), converted)
    return converted, unit


def _infer_unit(table: Table, measure: Measure, values: pl.Series) -> str:
    """Infer a missing unit from the median value, or else assume the warehouse's unit.

    A speed is refused if it is too high to be in m/s.
    """
    quantity = dimension(measure.quantity)
    if quantity != "speed" and quantity not in _MEDIAN_RANGE_BY_UNIT:
        return unit_names(quantity)[0]
    sample = values.to_numpy()[:: 1 + len(values) // (5 * LONG_RECORD_ROWS)]
    present = np.sort(sample[np.isfinite(sample) & ~is_missing_code_array(sample) & (sample != 0)])
    median = present[len(present) // 2] if len(present) else np.nan
    for unit, (low, high) in _MEDIAN_RANGE_BY_UNIT.get(quantity, {}).items():
        if low <= median <= high:
            name = quantity.replace("_", " ").capitalize()
            table.note(f"{name} has no unit: {unit} was assumed from its size (--unit).")
            return unit
    if quantity == "speed":
        if len(present) > LONG_RECORD_ROWS and median > HIGH_MEDIAN_MS:
            problem = (
                f"the speed has no unit, and is mostly over {HIGH_MEDIAN_MS}: too high for m/s"
            )
            raise table.error(
                problem, "Pass --unit speed=km/h, knots, mph or m/s.", column=measure.column
            )
        table.note("Speed has no unit: m/s was assumed (--unit).")
    return unit_names(quantity)[0]
