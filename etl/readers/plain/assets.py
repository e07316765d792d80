"""Read turbine properties from a table with one row for each turbine."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from windyield.common.errors import InputError
from windyield.etl.cells.free_text import ABOVE_SEA
from windyield.etl.cells.numbers import read_bounded_numbers, without_missing_words
from windyield.etl.cells.times.stamps import read_stamps
from windyield.etl.cells.unit_text import header_unit
from windyield.etl.cells.units import conversion_factor, to_si, unit_names
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout, column_of
from windyield.etl.columns.output.amounts import TURBINE_HEADER
from windyield.etl.columns.positions import read_lengths_m, read_positions
from windyield.etl.columns.roles import ID_ROLES, SIZE_ROLES
from windyield.etl.columns.stated_units import check_default_unit, unit_of
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.merging import indexed_frame, one_per_key
from windyield.etl.readers.assembly.table_reading import build_reading, note_unused_columns
from windyield.etl.reading import Reading
from windyield.etl.squares import SQUARE_PATTERN
from windyield.etl.words import quote

_YEAR = r"^((19|20)\d\d)$"
# Each size: the roles that give it, its quantity, and its bounds. A plant's rating is a sum.
_SIZES = {
    "rated_kw": (("rated_kw", "power_kw"), "power", 0, 1e8),
    "rotor_diameter_m": (("rotor_diameter_m",), "length", 0, 500),
    "hub_height_m": (("hub_height_m", "height_m"), "length", 0, 500),
}
# The most that a size with no unit can be in the default one, for a turbine and for a plant.
_MOST_WITHOUT_UNIT = {"rotor_diameter_m": 320, "hub_height_m": 250, "rated_kw": 30_000}
_MOST_PLANT_KW = 1.5e6
# Asset properties in a production table. An error in one column drops its whole group.
_PROPERTY_GROUPS = (
    ("name", "make", "model", "offshore"),
    ("rated_kw", "power_kw", "rotor_diameter_m"),
    ("hub_height_m", "height_m"),
    ("latitude", "longitude", "y", "x"),
    ("square_id",),
    ("ground_m",),
)
# An error in one of these leaves it out. The first role of each is its name in the warehouse.
_SIDE_ROLES = (
    ("name",),
    ("make",),
    ("model",),
    ("offshore",),
    ("ground_m",),
    ("commissioned", "start"),
    ("decommissioned", "stop"),
)
_IS_OFFSHORE = dict.fromkeys(
    ("hav", "vatten", "offshore", "sea", "yes", "ja", "true", "1"), True
) | dict.fromkeys(("land", "onshore", "no", "nej", "false", "0"), False)
# No rotor this wide has a generator under 30 kW, so such a rating is in MW.
_WIDE_ROTOR_M, _SMALL_KW = 30, 30


def read(layout: TableLayout) -> Reading:
    """Read a plain table of assets."""
    return read_register(layout.table(), layout, "asset table")


def read_register(
    table: Table, layout: TableLayout, format: str, crs: str | None = None
) -> Reading:
    """Read a table of assets under the name `format`. `crs` applies unless --crs is given."""
    column = id_column(table, layout, *ID_ROLES)
    if column is None and table.kept.sum() > 1:
        raise table.error("no column names the assets", "Pass --column asset_id=HEADER.")
    ids = row_ids(table, column, "asset_id", table.options.asset)
    properties = _read_properties(table, layout, crs)
    if not properties:
        raise table.error(f"it gives no property of its assets. {' '.join(table.notes)}")
    note_unused_columns(table)
    frame = one_per_key(table, indexed_frame(asset_id=ids, **properties), ["asset_id"], "an asset")
    return build_reading(table, format, assets=frame)


def read_from_production_table(
    table: Table, layout: TableLayout, ids: pl.Series
) -> pl.DataFrame | None:
    """Read the asset properties in a production table, from each asset's last row.

    A group of columns that cannot be read is left out with a note. Return None if there are no
    properties.
    """
    skipped = () if layout.months else ("power_kw",)
    properties: dict[str, pl.Series] = {}
    for group in _PROPERTY_GROUPS:
        roles = {
            role: layout.roles[role] for role in group if layout.has(role) and role not in skipped
        }
        if roles:
            with table.optional_column(next(iter(roles.values()))[0]):
                properties |= _read_properties(table, replace(layout, roles=roles))
    if table.options.lat is not None and not layout.has("latitude", "y"):
        properties |= _read_properties(table, replace(layout, roles={}))
    rows = table.select(asset_id=ids, **properties)
    return rows.unique("asset_id", keep="last", maintain_order=True) if properties else None


def _read_properties(
    table: Table, layout: TableLayout, crs: str | None = None
) -> dict[str, pl.Series]:
    """Read every asset property that the layout has, keyed by warehouse column name."""
    properties = _read_sizes(table, layout)
    position = None
    for north in (layout.roles.get("latitude") or layout.roles.get("y", []))[:1]:
        with _unless_an_option_helps(table, north):
            position = read_positions(table, layout, table.options.crs or crs)
    has_position_option = table.options.lat is not None
    if position and has_position_option and table.kept.sum() > 1 and layout.kind == "assets":
        raise table.option_error(
            "--lat and --lon give one place, but the table has many", "Leave them out."
        )
    if position and not (has_position_option and table.kept.sum() == 1):
        properties["latitude"], properties["longitude"] = position
    elif has_position_option and table.kept.sum() == 1:
        for role, degrees in (("latitude", table.options.lat), ("longitude", table.options.lon)):
            properties[role] = pl.repeat(degrees, table.height, dtype=pl.Float64, eager=True)
    for column in layout.roles.get("square_id", []):
        with table.optional_column(column):
            properties |= _read_squares(table, column)
    for roles in _SIDE_ROLES:
        for first in [at for role in roles for at in layout.roles.get(role, [])][:1]:
            with table.optional_column(first):
                if (chosen := column_of(table, layout, *roles)) is not None:
                    properties[roles[0]] = _read_side_column(table, chosen, roles[0])
    if "hub_height_m" in properties:
        properties["hub_height_m"] = _hub_above_ground_m(table, layout, properties)
    return properties


def _hub_above_ground_m(
    table: Table, layout: TableLayout, properties: dict[str, pl.Series]
) -> pl.Series:
    """Return the hub heights, less the ground level if their header says above sea level."""
    column, hub_m = column_of(table, layout, "hub_height_m", "height_m"), properties["hub_height_m"]
    if column is None or not ABOVE_SEA.search(header := table.headers[column]):
        return hub_m
    if "ground_m" not in properties:
        table.note(f"{quote(header)} was taken as the hub height, which is right only at sea.")
        return hub_m
    table.note(f"The hub height is {quote(header)} less the ground level.")
    hub_m = hub_m - properties["ground_m"].clip(0)
    table.reject(hub_m <= 0, "the hub, at {}, is below the ground", column, whole_row=False)
    return hub_m.set((hub_m <= 0).fill_null(False), None)


@contextmanager
def _unless_an_option_helps(table: Table, column: int) -> Iterator[None]:
    """Leave out a column with bad cells, but raise an error that an option would settle."""
    question = None
    with table.optional_column(column):
        try:
            yield
        except InputError as error:
            if "--" not in error.remedy:
                raise
            question = error
    if question:
        raise question


def _read_side_column(table: Table, column: int, role: str) -> pl.Series:
    """Read a property that an asset can do without."""
    if role == "ground_m":
        return read_lengths_m(table, column, role, -90, 6000)
    if role in ("commissioned", "decommissioned"):
        return _read_dates(table, column, role)
    table.use(column, role)
    if role == "offshore":
        words = table.text(column).str.to_lowercase()
        return words.replace_strict(_IS_OFFSHORE, default=None, return_dtype=pl.Boolean)
    return without_missing_words(table.text(column))


def _read_sizes(table: Table, layout: TableLayout) -> dict[str, pl.Series]:
    """Read the rated power in kW, and the rotor diameter and hub height in metres."""
    sizes, has_unit = {}, {}
    id_headers = [table.headers[at] for at in layout.roles.get("asset_id", [])]
    are_turbines = any(map(TURBINE_HEADER.search, id_headers))
    size_columns = [at for role in SIZE_ROLES for at in layout.roles.get(role, [])]
    has_feet = any(header_unit(table.headers[at], "length").unit == "ft" for at in size_columns)
    for name, (roles, quantity, low, high) in _SIZES.items():
        if (column := column_of(table, layout, *roles)) is None:
            continue
        unit = unit_of(table, column, name, quantity)
        if quantity == "length" and not unit and has_feet:
            problem = "it has no unit, and another size of the turbine is in feet"
            raise table.error(problem, f"Pass --unit {name}=m or ft.", column=column)
        size = conversion_factor(unit, quantity) if unit else 1
        with _unless_an_option_helps(table, column):
            table.use(column, name, unit or unit_names(quantity)[0])
            values = read_bounded_numbers(table, column, low, high / min(size, 1))
            sizes[name], has_unit[name] = to_si(values, unit, quantity), bool(unit)
        if name in sizes and not unit:
            is_plant = name == "rated_kw" and not are_turbines
            most = _MOST_PLANT_KW if is_plant else _MOST_WITHOUT_UNIT[name]
            check_default_unit(table, column, name, quantity, sizes[name], (-1, most))
    if "rated_kw" in sizes and not has_unit["rated_kw"]:
        rated_kw = sizes["rated_kw"]
        is_wide = sizes["rotor_diameter_m"] > _WIDE_ROTOR_M if "rotor_diameter_m" in sizes else True
        if (rated_kw.is_between(0, _SMALL_KW, "none") & is_wide).sum() > rated_kw.count() / 2:
            problem = "the rated power has no unit, and looks too small for kW"
            raise table.error(problem, "Pass --unit rated_kw=MW or --unit rated_kw=kW.")
        table.note("Rated power has no unit: kW was assumed (--unit).")
    return sizes


def _read_squares(table: Table, column: int) -> dict[str, pl.Series]:
    """Read a column of Vindstat square codes, such as I5i.

    A column called Location is ignored if it has no codes, because it may hold place names.
    """
    text = without_missing_words(table.text(column)).str.replace_all(" ", "")
    codes = text.str.head(1).str.to_uppercase() + text.str.slice(1).str.to_lowercase()
    codes = codes.str.replace(r"^(.)0", "$1")
    is_code = codes.str.contains(f"^{SQUARE_PATTERN}$")
    if not is_code.any() and table.headers[column].lower() in ("location", "placering"):
        return {}
    table.use(column, "square_id")
    table.reject(~is_code, "{} is not a square such as I5i", column, whole_row=False)
    return {"square_id": codes.set(~is_code.fill_null(True), None)}


def _read_dates(table: Table, column: int, role: str) -> pl.Series:
    """Read a column of dates. A year alone is taken as its 1 January."""
    table.use(column, role)
    text = without_missing_words(table.text(column))
    if text.str.contains(_YEAR).any():
        table.note("A year without a date was loaded as its 1 January.")
        text = text.str.replace(_YEAR, "$1-01-01")
    days = read_stamps(table, text, column, evenly_spaced=False).local.dt.date()
    table.reject(days.is_null() & text.is_not_null(), "{} is not a date", column, whole_row=False)
    return days
