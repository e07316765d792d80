"""Check that a column's values behave like the quantity that its header names."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.etl.cells.numbers import as_floats, is_missing_code
from windyield.etl.cells.units import unit_names
from windyield.etl.columns.measures import Measure, MeasuredQuantity, dimension, rules_out_speed
from windyield.etl.columns.roles import role_of
from windyield.etl.columns.stated_units import WRONG_UNIT_SHARE, unit_remedy
from windyield.etl.grid.table import Table
from windyield.etl.reading import PHYSICAL_RANGES
from windyield.etl.words import quote

Values = NDArray[np.float64]
# Fewer values than these are too few to judge.
_MIN_VALUES, _MIN_VALUES_FOR_CODES = 12, 100
# Wind can keep to a narrow sector for days, but not for longer.
_MAX_DAYS_IN_SECTOR = 14
_SAMPLE_SIZE = 20_000


@dataclass(frozen=True)
class NameMismatch:
    """A mismatch between a column's name and its values, with the remedy to give the user.

    `is_fatal` means that another unit would explain the values, so the file is refused. Otherwise
    the column can be left out.
    """

    problem: str
    remedy: str
    is_fatal: bool = False


def sample_of(values: pl.Series) -> Values:
    """Return up to about 20,000 non-missing values, in runs spread through the record."""
    present: Values = values.to_numpy()
    present = present[~np.isnan(present)]
    if len(present) > _SAMPLE_SIZE:
        starts = range(0, len(present), 500 * (len(present) // _SAMPLE_SIZE + 1))
        present = np.concatenate([present[start : start + 500] for start in starts])
    return present


def _describe_range(values: Values) -> str:
    """Describe the values' 1st to 99th percentile, for a message."""
    low, high = np.quantile(values, [0.01, 0.99], method="nearest")
    return f"are all {low:.4g}" if low == high else f"run from {low:.4g} to {high:.4g}"


def is_code_like(values: Values) -> bool:
    """Return whether values look like status codes: at most four, with one dominant."""
    _, counts = np.unique(values, return_counts=True)
    changes = int(np.count_nonzero(np.diff(values)))
    return (
        len(values) >= _MIN_VALUES_FOR_CODES
        and len(counts) <= 4
        and changes >= 6
        and bool(counts.max() > 0.6 * len(values))
    )


def looks_like_direction(values: Values) -> bool:
    """Return whether values look like directions: often too high for a speed, but within 360."""
    return bool(
        len(values)
        and np.mean(values > PHYSICAL_RANGES["speed"][1]) > 0.2
        and np.mean(values <= 360) > 0.95
    )


def varies_like_wind(values: Values) -> bool:
    """Return whether values could be wind speeds.

    They must be non-negative, have a plausible mean and relative spread, and be neither a counter
    nor status codes.
    """
    if (
        len(values) < _MIN_VALUES
        or values.min() < 0
        or not 1 < values.mean() < 60
        or np.ptp(values) == 0
    ):
        return False
    steps = np.diff(values)
    is_counter = np.mean(steps > 0) > 0.9
    return bool(
        0.08 < values.std() / values.mean() < 1.2 and not is_counter and not is_code_like(values)
    )


def _is_often_impossible(values: Values, quantity: MeasuredQuantity) -> bool:
    """Return whether a third of the values are impossible, and not as one or two codes."""
    low, high = PHYSICAL_RANGES[quantity]
    outside = values[(values < low) | (values > high)]
    return len(outside) >= WRONG_UNIT_SHARE * len(values) and len(set(outside)) > 2


def check_default_measure(table: Table, measure: Measure, converted: pl.Series, unit: str) -> None:
    """Refuse a column that an option names, if the unit that was assumed makes it impossible."""
    values = sample_of(converted)
    if _is_often_impossible(values, measure.quantity):
        header = quote(table.headers[measure.column], 150)
        raise table.error(
            f"it has no unit, and as {unit} its values {_describe_range(values)}",
            unit_remedy(header, dimension(measure.quantity)),
            column=measure.column,
        )


def find_name_mismatch(
    table: Table, measure: Measure, converted: pl.Series, unit: str
) -> NameMismatch | None:
    """Check a column's values against its name, and return the mismatch if there is one.

    `converted` are the values in the warehouse's unit, and `unit` is the one they were read in.
    """
    values = sample_of(converted)
    role, header = measure.quantity, quote(table.headers[measure.column], 150)
    named = f"its name says {role.replace('_', ' ')}, but its values"
    override = f"--column {role}={header}"
    low, high = PHYSICAL_RANGES[role]
    outside = values[(values < low) | (values > high)]
    may_be_other_unit = not measure.unit or role in ("speed", "direction")
    is_often_impossible = may_be_other_unit and _is_often_impossible(values, role)
    if is_often_impossible or (len(values) >= _MIN_VALUES and len(outside) > 0.9 * len(values)):
        like = (
            ", as a direction's do"
            if role == "speed" and unit == "m/s" and looks_like_direction(values)
            else ""
        )
        problem = f"{named}, read as {unit}, {_describe_range(values)}{like}"
        if unit != unit_names(dimension(role))[0]:
            problem += f" {unit_names(dimension(role))[0]}"
        return NameMismatch(problem, f"If it is in another unit, pass --unit {header}=UNIT.")
    if len(values) < _MIN_VALUES:
        return None
    if role == "speed" and is_code_like(values):
        problem = f"{named} keep to {len(set(values))} codes, and do not vary like wind"
        return NameMismatch(problem, f"If it is the speed all the same, pass {override}.")
    if role == "direction" and len(set(values)) > 4 and _too_low_for_degrees(table, values):
        problem = f"{named} {_describe_range(values)}, and never go round"
        if values.max() > 36 or unit != "°":
            return NameMismatch(problem, f"If it is the direction all the same, pass {override}.")
        other = "rad" if values.max() < 6.3 else "10deg"
        return NameMismatch(
            problem,
            f"Pass --unit direction={other} if that is its unit, else {override} or --column "
            f"ignore={header}.",
            True,
        )
    return None


def _too_low_for_degrees(table: Table, values: Values) -> bool:
    """Return whether directions stay too low to be in degrees, as radians and tens of degrees do.

    Real wind that comes this close to north crosses it at times, and then shows values near 360.
    """
    if values.max() >= 180:
        return False
    times = table.local_times
    days = (
        0
        if times is None
        else pl.select((pl.lit(times).max() - pl.lit(times).min()).dt.total_days()).item()
    )
    if values.max() <= 36:
        passes_north = np.count_nonzero(abs(np.diff(values)) >= 32) >= 2
        return bool(passes_north or days >= _MAX_DAYS_IN_SECTOR)
    return bool(days >= _MAX_DAYS_IN_SECTOR and np.mean(values <= 3) > 0.05)


def likely_speed(table: Table) -> str | None:
    """Return the header of the first unused column whose values could be a wind speed."""
    used = {column for column, _ in table.uses} | table.explained
    for column, header in enumerate(table.headers):
        if header and column not in used and not role_of(header) and not rules_out_speed(header):
            values = as_floats(
                table.cells(column).head(_SAMPLE_SIZE).cast(pl.String).str.strip_chars()
            )
            if varies_like_wind(sample_of(values.filter(~is_missing_code(values)))):
                return header
    return None


def speed_remedy(table: Table) -> str:
    """Return advice on naming the speed column, with a likely one if there is any."""
    if header := likely_speed(table):
        return (
            f"{quote(header, 150)} varies like one: if it is, pass --column "
            f"speed={quote(header, 150)}."
        )
    return "If a column is one, pass --column speed=HEADER."
