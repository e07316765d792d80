"""Read a wind farm's layout: a table of turbines and their positions."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.cells.free_text import ABOVE_SEA
from windyield.etl.cells.numbers import read_numbers, without_missing_words
from windyield.etl.cells.times.stamps import read_stamps
from windyield.etl.cells.units import to_si
from windyield.etl.columns.header_search import layout_at
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.roles import ID_ROLES
from windyield.etl.columns.stated_units import unit_in_labels, unit_of
from windyield.etl.files import limits
from windyield.etl.files.source import Source
from windyield.etl.grid.header_rows import candidate_rows
from windyield.etl.grid.opening import open_sheets
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions
from windyield.etl.readers.site_files.layout_positions import read_layout_positions, remarks_in_feet
from windyield.etl.readers.site_files.remedies import remedies_without_options
from windyield.etl.words import name_key, quote_list, without_brackets

_LAYOUT_HEADERS = {
    "speed_ratio": r"(wind)?speed(ratio|up|factor|upfactor)(pct|percent)?|ratio|hastighetskvot",
    "power_curve": r"(power)?curve(file)?|wtgfile|effektkurv[ae]",
    "ground_m": r"z",
    "label": r"(user|system)?label|description",
}
# Each size: the roles that give it, and its range in metres.
_SIZES = {
    "hub_height_m": (("hub_height_m", "height_m"), (5, 400)),
    "rotor_diameter_m": (("rotor_diameter_m",), (1, 400)),
}
_SPEED_RATIOS = (0.5, 1.6)
_RATINGS_KW = (0.1, 100_000)
# A smaller rating without a unit could as well be in MW.
_LEAST_BARE_RATING_KW = 30


@remedies_without_options()
def read_layout(
    source: Source, crs: str | None = None, *, is_offshore: bool = False
) -> tuple[pl.DataFrame, list[str]]:
    """Return the turbines of a layout, and the headers that were not used.

    Each turbine has `turbine_id`, `is_degrees`, and `x` and `y` in degrees, in the unit of `crs` or
    else in metres. Its `hub_height_m`, `rotor_diameter_m`, `speed_ratio`, `power_curve`, `model`,
    `rated_kw`, `ground_m` and `commissioned` may be null. An invalid row raises an error, so that
    no turbine is silently lost, but the last three are only left unused if they cannot be read.
    """
    layout = _find_header(source)
    table = layout.table()
    _check_row_count(table)
    columns = {"turbine_id": _read_ids(table, layout)}
    positions, position_unit = read_layout_positions(table, layout, crs)
    columns |= positions | _read_sizes(table, layout, position_unit, is_offshore)
    columns["speed_ratio"] = _read_speed_ratios(table)
    columns["power_curve"] = _read_text(table, _layout_column(table, "power_curve"))
    columns["model"] = _read_text(table, _first_column(layout, "model"))
    for reject in table.rejects():
        raise source.error(reject.reason, "Correct that row.", reject.line)
    table.require_rows()
    for name, roles, read, dtype in (
        ("rated_kw", ("rated_kw", "power_kw"), _read_ratings_kw, pl.Float64()),
        ("commissioned", ("commissioned",), _read_dates, pl.Date()),
    ):
        columns[name] = _read_optional(table, _first_column(layout, *roles), read, dtype)
    ground = _first_column(layout, "ground_m")
    ground = _layout_column(table, "ground_m") if ground is None else ground
    read_ground = partial(_read_ground_m, position_unit=position_unit)
    columns["ground_m"] = _read_optional(table, ground, read_ground, pl.Float64())
    turbines = table.select(**columns)
    ids = turbines["turbine_id"]
    if len(duplicates := ids.filter(ids.is_duplicated()).unique().sort()):
        raise table.error(
            f"more than one turbine is called {quote_list(duplicates, 3)}", "Give each its own id."
        )
    used = {index for index, _ in table.uses}.union(*layout.roles.values()) - table.explained
    return turbines, [
        name for index, name in enumerate(table.headers) if name and index not in used
    ]


def _find_header(source: Source) -> TableLayout:
    """Find the first header row that has X and Y, or latitude and longitude."""
    for sheet in open_sheets(source, ReadOptions()):
        for layout in (layout_at(sheet, row) for row in candidate_rows(sheet)):
            roles = layout.roles.keys()
            if {"x", "y"} <= roles or {"latitude", "longitude"} <= roles:
                return replace(layout, kind="assets")
    raise source.error(
        "it has no columns of positions", "Head them Latitude and Longitude, or X and Y."
    )


def _first_column(layout: TableLayout, *roles: str) -> int | None:
    """Return the first column that has one of the roles, or None."""
    return next((index for role in roles for index in layout.roles.get(role, [])), None)


def _layout_column(table: Table, name: str) -> int | None:
    """Find a column that only layouts have, by its pattern in `_LAYOUT_HEADERS`."""
    keys = (name_key(without_brackets(header)) for header in table.headers)
    return next(
        (index for index, key in enumerate(keys) if re.fullmatch(_LAYOUT_HEADERS[name], key)), None
    )


def _null_column(table: Table, dtype: pl.DataType) -> pl.Series:
    """Return a column of nulls as long as the table."""
    return pl.repeat(None, table.height, dtype=dtype, eager=True)


def _check_row_count(table: Table) -> None:
    """Refuse a table with no rows, or with more than the limit."""
    table.require_rows()
    if (rows := int(table.kept.sum())) > limits.MAX_LAYOUT_ROWS:
        problem = f"it has {rows:,} rows, and the limit is {limits.MAX_LAYOUT_ROWS:,}"
        raise table.error(problem, "Keep only the farm's turbines, or only its near neighbours.")


def _read_ids(table: Table, layout: TableLayout) -> pl.Series:
    """Read the turbines' ids or labels, or else number them."""
    column = id_column(table, layout, *ID_ROLES)
    column = _layout_column(table, "label") if column is None else column
    if column is None or not table.text(column).count():
        return table.kept.cum_sum().cast(pl.String)
    return row_ids(table, column, "asset_id", None)


def _read_text(table: Table, column: int | None) -> pl.Series:
    """Read a column of text, or give nulls if there is none."""
    if column is None:
        return _null_column(table, pl.String())
    table.use(column, "text")
    return without_missing_words(table.text(column))


def _read_sizes(
    table: Table, layout: TableLayout, position_unit: str | None, is_offshore: bool
) -> dict[str, pl.Series]:
    """Read the hub heights and rotor diameters in metres.

    Metres are assumed only in a file that has no length in feet.
    """
    found = {
        name: (column, unit_of(table, column, name, "length"))
        for name, (roles, _) in _SIZES.items()
        if (column := _first_column(layout, *roles)) is not None
    }
    units = (position_unit, *(unit for _, unit in found.values()))
    has_feet = "ft" in units or bool(remarks_in_feet(table))
    sizes = dict.fromkeys(_SIZES, _null_column(table, pl.Float64()))
    for name, (column, unit) in found.items():
        if has_feet and not unit:
            problem = "it has no unit, and other lengths in the file are in feet"
            raise table.error(problem, "Add (m) or (ft) to its header.", column=column)
        if not is_offshore and ABOVE_SEA.search(f"{table.headers[column]} {table.units[column]}"):
            remedy = "Give the hub's height above ground, or add offshore = true to the site."
            raise table.error("it is a height above sea level", remedy, column=column)
        table.use(column, name)
        bounds_m = _SIZES[name][1]
        sizes[name] = to_si(read_numbers(table, column, most=bounds_m[1]), unit, "length")
        _check_range(table, column, sizes[name], bounds_m, "Correct it, or its header's unit.")
    return sizes


def _read_speed_ratios(table: Table) -> pl.Series:
    """Read the speed ratios. In percent, both 105 and 5 are 5% more wind."""
    if (column := _layout_column(table, "speed_ratio")) is None:
        return _null_column(table, pl.Float64())
    table.use(column, "speed_ratio")
    is_percent = unit_in_labels(table, column, "speed_ratio", "share") == "%"
    ratios = read_numbers(table, column, most=100 * _SPEED_RATIOS[1] if is_percent else 2)
    if is_percent:
        ratios /= 100
        ratios += float((ratios.filter(table.kept) < _SPEED_RATIOS[0]).all())
    remedy = "Write 1.05 for 5% more wind than at the mast."
    _check_range(table, column, ratios, _SPEED_RATIOS, remedy)
    return ratios


def _check_range(
    table: Table, column: int, values: pl.Series, bounds: tuple[float, float], remedy: str
) -> None:
    """Raise at the first value that lies outside the bounds."""
    for row in (~values.is_between(*bounds) & table.kept).arg_true():
        problem = f"{values[row]:g} is not between {bounds[0]:g} and {bounds[1]:g}"
        raise table.error(problem, remedy, row, column)


def _read_optional(
    table: Table, column: int | None, read: Callable[[Table, int], pl.Series], dtype: pl.DataType
) -> pl.Series:
    """Read a column that an estimate can do without. If that fails, it is named as unused."""
    if column is not None:
        with suppress(InputError):
            return read(table.trial(), column)
        table.explained.add(column)
    return _null_column(table, dtype)


def _read_ratings_kw(table: Table, column: int) -> pl.Series:
    """Read the rated powers in kW. A zero is an unknown one."""
    unit = unit_of(table, column, "rated_kw", "power")
    ratings_kw = to_si(read_numbers(table, column).replace(0, None), unit, "power")
    low_kw, high_kw = _RATINGS_KW
    _check_range(
        table, column, ratings_kw, (low_kw if unit else _LEAST_BARE_RATING_KW, high_kw), ""
    )
    return ratings_kw


def _read_ground_m(table: Table, column: int, position_unit: str | None) -> pl.Series:
    """Read the ground levels. Zeros, or one value for all turbines, only fill the column."""
    unit = unit_of(table, column, "ground_m", "length") or ("ft" if position_unit == "ft" else None)
    levels_m = to_si(read_numbers(table, column).replace(0, None), unit, "length")
    return levels_m if levels_m.filter(table.kept).n_unique() > 1 else levels_m.clear(table.height)


def _read_dates(table: Table, column: int) -> pl.Series:
    """Read dates. A year alone is its 1 January, and a word such as "planned" is no date."""
    text = table.text(column).str.replace(r"^((19|20)[0-9]{2})(\.0)?$", "$1-01-01")
    text = text.set(~text.str.contains("[0-9]").fill_null(False), None)
    return read_stamps(table, text, column, evenly_spaced=False).local.dt.date()
