"""Properties of turbines, one row for each."""

from dataclasses import replace

import polars as pl

from windyield.etl.cells.numbers import bounded, without_missing_words
from windyield.etl.cells.times.stamps import read_stamps
from windyield.etl.cells.units import to_si, unit_names
from windyield.etl.columns.ids import id_column, owners
from windyield.etl.columns.layout import Layout, column_of
from windyield.etl.columns.positions import positions
from windyield.etl.columns.roles import ID_ROLES
from windyield.etl.columns.stated_units import unit_of
from windyield.etl.grid.table import Table
from windyield.etl.readers.assembly.account import note_unused, reading_of
from windyield.etl.readers.assembly.merging import by_row, one_per_key
from windyield.etl.reading import Reading
from windyield.etl.squares import SQUARE

_YEAR = r"^((19|20)\d\d)$"
# Each size: the roles that give it, its quantity, and its bounds. A plant's rating is a sum.
_SIZES = {
    "rated_kw": (("rated_kw", "power_kw"), "power", 0, 1e8),
    "rotor_diameter_m": (("rotor_diameter_m",), "length", 0, 500),
    "hub_height_m": (("hub_height_m", "height_m"), "length", 0, 500),
    "ground_m": (("ground_m",), "length", -90, 6000),
}
# The properties beside production, in groups that stand or fall together.
_TOGETHER = (
    ("name", "make", "model", "offshore"),
    ("rated_kw", "power_kw", "rotor_diameter_m"),
    ("hub_height_m", "height_m"),
    ("latitude", "longitude", "y", "x"),
    ("square_id",),
    ("ground_m",),
)
_AT_SEA = dict.fromkeys(
    ("hav", "vatten", "offshore", "sea", "yes", "ja", "true", "1"), True
) | dict.fromkeys(("land", "onshore", "no", "nej", "false", "0"), False)
# No rotor this wide has a generator under 30 kW, so such a rating is in MW.
_WIDE_ROTOR_M, _SMALL_KW = 30, 30


def read(layout: Layout) -> Reading:
    return read_register(layout.table(), layout, "asset table")


def read_register(table: Table, layout: Layout, format: str, crs: str | None = None) -> Reading:
    ids = owners(table, id_column(table, layout, *ID_ROLES), "asset_id", table.options.asset)
    facts = _properties(table, layout, crs)
    note_unused(table)
    frame = one_per_key(table, by_row(asset_id=ids, **facts), ["asset_id"], "an asset")
    return reading_of(table, format, assets=frame)


def beside_production(table: Table, layout: Layout, ids: pl.Series) -> pl.DataFrame | None:
    """The properties in a table of production. An asset's last row holds."""
    skipped = () if layout.months else ("power_kw",)
    facts: dict[str, pl.Series] = {}
    for group in _TOGETHER:
        roles = {
            role: layout.roles[role] for role in group if layout.has(role) and role not in skipped
        }
        if roles:
            with table.side_column(next(iter(roles.values()))[0]):
                facts |= _properties(table, replace(layout, roles=roles))
    if table.options.lat is not None and not layout.has("latitude", "y"):
        facts |= _properties(table, replace(layout, roles={}))
    rows = table.select(asset_id=ids, **facts)
    return rows.unique("asset_id", keep="last", maintain_order=True) if facts else None


def _properties(table: Table, layout: Layout, crs: str | None = None) -> dict[str, pl.Series]:
    facts = {}
    for role in ("name", "make", "model"):
        if (column := column_of(table, layout, role)) is not None:
            table.use(column, role)
            facts[role] = without_missing_words(table.text(column))
    facts |= _sizes(table, layout)
    place = positions(table, layout, table.options.crs or crs)
    is_given = table.options.lat is not None
    if place and is_given and table.kept.sum() > 1 and layout.kind == "assets":
        raise table.option_error(
            "--lat and --lon give one place, but the table has many", "Leave them out."
        )
    if place and not (is_given and table.kept.sum() == 1):
        facts["latitude"], facts["longitude"] = place
    elif is_given and table.kept.sum() == 1:
        for role, degrees in (("latitude", table.options.lat), ("longitude", table.options.lon)):
            facts[role] = pl.repeat(degrees, table.height, dtype=pl.Float64, eager=True)
    for column in layout.roles.get("square_id", []):
        facts |= _squares(table, column)
    if (column := column_of(table, layout, "offshore")) is not None:
        table.use(column, "offshore")
        words = table.text(column).str.to_lowercase()
        facts["offshore"] = words.replace_strict(_AT_SEA, default=None, return_dtype=pl.Boolean)
    for role, other in (("commissioned", "start"), ("decommissioned", "stop")):
        if (column := column_of(table, layout, role, other)) is not None:
            facts[role] = _dates(table, column, role)
    return facts


def _sizes(table: Table, layout: Layout) -> dict[str, pl.Series]:
    sizes, has_unit = {}, {}
    for name, (roles, quantity, low, high) in _SIZES.items():
        if (column := column_of(table, layout, *roles)) is not None:
            unit = unit_of(table, column, name, quantity)
            table.use(column, name, unit or unit_names(quantity)[0])
            values = bounded(table, column, low, high)
            sizes[name], has_unit[name] = to_si(values, unit, quantity), bool(unit)
    if "rated_kw" in sizes and not has_unit["rated_kw"]:
        rated_kw = sizes["rated_kw"]
        is_wide = sizes["rotor_diameter_m"] > _WIDE_ROTOR_M if "rotor_diameter_m" in sizes else True
        if (rated_kw.is_between(0, _SMALL_KW, "none") & is_wide).sum() > rated_kw.count() / 2:
            problem = "the rated power has no unit, and looks too small for kW"
            raise table.error(problem, "Pass --unit rated_kw=MW or --unit rated_kw=kW.")
        table.note("Rated power has no unit: kW was assumed (--unit).")
    return sizes


def _squares(table: Table, column: int) -> dict[str, pl.Series]:
    """Vindstat's codes. A column called Location may also hold the names of places."""
    text = without_missing_words(table.text(column)).str.replace_all(" ", "")
    codes = text.str.head(1).str.to_uppercase() + text.str.slice(1).str.to_lowercase()
    codes = codes.str.replace(r"^(.)0", "$1")
    is_code = codes.str.contains(f"^{SQUARE}$")
    if not is_code.any() and table.headers[column].lower() in ("location", "placering"):
        return {}
    table.use(column, "square_id")
    table.reject(~is_code, "{} is not a square such as I5i", column, whole_row=False)
    return {"square_id": codes.set(~is_code.fill_null(True), None)}


def _dates(table: Table, column: int, role: str) -> pl.Series:
    table.use(column, role)
    text = without_missing_words(table.text(column))
    if text.str.contains(_YEAR).any():
        table.note("A year without a date was loaded as its 1 January.")
        text = text.str.replace(_YEAR, "$1-01-01")
    days = read_stamps(table, text, column, evenly_spaced=False).local.dt.date()
    table.reject(days.is_null() & text.is_not_null(), "{} is not a date", column, whole_row=False)
    return days
