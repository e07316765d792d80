"""The columns that several kinds of plain table have: ids, amounts and positions."""

import re
from collections.abc import Sequence

import polars as pl

from windyield.etl.readers.formats.preamble import degrees_in
from windyield.etl.readers.plain.layout import Layout
from windyield.etl.readers.plain.roles import TIME_ROLES, mapped_headers
from windyield.etl.squares import WGS84, transformer
from windyield.etl.tables.cell_units import unit_in_column
from windyield.etl.tables.channels import stated_unit
from windyield.etl.tables.furniture import TOTAL
from windyield.etl.tables.numbers import numbers, without_codes
from windyield.etl.tables.table import Table
from windyield.etl.tables.units import bracketed, known_unit, split_unit, unit_names
from windyield.etl.tables.words import listed, shown

# 57.2 N, W 3° 30.5' or 57°10'30"N.
_DEGREES = (
    r"^[-NSEW]? ?[0-9]{1,3}([.,][0-9]+[°º]?|([°º ] ?[0-5]?[0-9]([.,][0-9]+)?['′’]?"
    r"""( ?[0-5]?[0-9]([.,][0-9]+)?("|″|”|'')?)?)?°?) ?[NSEW]?$"""
)


def column_of(table: Table, layout: Layout, *roles: str) -> int | None:
    """The one column of the first of these roles that the table has. A mapped role comes first."""
    mapped = mapped_headers(table.options)
    for role in sorted(roles, key=lambda role: role not in mapped):
        columns = [table.column(header) for header in mapped.get(role, ())]
        columns = columns or layout.roles.get(role, [])
        if len(columns) > 1:
            headers = listed(table.headers[column] for column in columns)
            problem = f"more than one column could be its {role}: {headers}"
            raise table.error(problem, f"Choose one with --column {role}=HEADER.")
        if columns:
            return columns[0]
    return None


def owners(table: Table, column: int | None, role: str, given: str | None) -> pl.Series:
    """Whose each row is: the id in the table, the one given, or else the file's name."""
    option = "--" + role.removesuffix("_id")
    if column is None:
        if not given:
            given = table.source.stem()
            table.note(f"It was loaded as {shown(given)}, after the file's name ({option}).")
        return pl.repeat(given, table.height, eager=True)
    table.use(column, role)
    ids = table.text(column).str.replace_all(r"\s+", " ").str.replace(r"^(\d+)[.,]0$", "$1")
    if given and not ids.count():
        return pl.repeat(given, table.height, eager=True)
    table.pass_over(ids.str.contains(TOTAL))
    _pass_over_unlabelled_total(table, ids)
    table.reject(ids.is_null(), "the row has no id", column)
    table.reject(
        ids.str.contains(r"^#|^```") | (ids == table.headers[column]), "{} is no id", column
    )
    table.reject(
        ids.str.contains(r"^\d[.,]\d+[eE]\+\d\d$"),
        "a spreadsheet has rounded the id {}",
        column,
        remedy="Export it again with this column formatted as text.",
    )
    if not given:
        return ids
    if len(distinct := ids.filter(table.kept).unique().sort()) > 1:
        problem = f"{option} names one, but the table has {listed(distinct, 4)}"
        raise table.error(problem, f"Leave out {option}.", column=column)
    return pl.repeat(given, table.height, eager=True)


def id_column(table: Table, layout: Layout, *roles: str) -> int | None:
    """The column of ids in a table with times, unless it only numbers the rows."""
    column = column_of(table, layout, *roles)
    if (
        column is None
        or column not in layout.roles.get("id", [])
        or table.options.columns.get("id")
    ):
        return column
    steps = table.text(column).filter(table.kept).cast(pl.Int64, strict=False).diff().slice(1)
    times = {str(at): table.cells(at) for role in TIME_ROLES for at in layout.roles.get(role, [])}
    is_counter = len(steps) > 1 and (steps == 1).mean() == 1
    if is_counter and times and table.select(**times).is_unique().all():
        table.note(f"{shown(table.headers[column])} was taken for a row number (--column id=...).")
        return column_of(table, layout, *(role for role in roles if role != "id"))
    return column


def _pass_over_unlabelled_total(table: Table, ids: pl.Series) -> None:
    """Rows without an id below all others are totals if they hold the sums of those."""
    has_id = ids.is_not_null() & table.kept
    is_below = pl.int_range(table.height, eager=True) > max(has_id.arg_true().tail(1), default=0)
    for row in (is_below & table.kept).arg_true().head(3):
        for column in range(len(table.headers)):
            values = table.text(column).str.replace_all(r"\s", "").cast(pl.Float64, strict=False)
            if values[row] and abs(values.filter(has_id).sum() / values[row] - 1) < 0.01:
                table.pass_over(pl.int_range(table.height, eager=True) == row)
                break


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


def coordinates(table: Table, layout: Layout, column: int) -> pl.Series:
    is_degrees = column in layout.roles.get("latitude", []) + layout.roles.get("longitude", [])
    if is_degrees and table.cells(column).dtype == pl.String:
        text = table.text(column)
        spelt = text.filter(text.str.contains(_DEGREES) & text.str.contains("[°ºNSEW]")).unique()
        mark = table.options.decimal or "."
        plain = {cell: f"{degrees_in(cell):.6f}".replace(".", mark) for cell in spelt}
        table.rewrite(column, text.replace(plain))
    return numbers(table, column, most=360 if is_degrees else None)


def bounded(table: Table, column: int, low: float, high: float) -> pl.Series:
    """Numbers, with the codes for missing values taken out where they are out of bounds."""
    values = numbers(table, column, most=max(high, -low))
    return without_codes(table, values, ~values.is_between(low, high))


def positions(table: Table, layout: Layout, crs: str | None) -> tuple[pl.Series, pl.Series] | None:
    """Latitudes and longitudes, from degrees or from coordinates in `crs`."""
    north, east = (
        column_of(table, layout, "latitude", "y"),
        column_of(table, layout, "longitude", "x"),
    )
    if north is None or east is None:
        return None
    y, x = (coordinates(table, layout, column) for column in (north, east))
    y, x = (without_codes(table, values, values.abs() > 360) for values in (y, x))
    nowhere = ((x == 0) & (y == 0)).fill_null(True)
    y, x = y.set(nowhere, None), x.set(nowhere, None)
    is_degrees = (y.abs() <= 180).sum() >= y.count() / 2
    if not is_degrees and not crs:
        problem = "its coordinates are not in degrees, and it names no coordinate system"
        raise table.error(problem, "Pass --crs, such as --crs EPSG:3006.", column=north)
    if is_degrees:
        table.use(north, "latitude", "°")
        table.use(east, "longitude", "°")
    elif crs:
        table.use(north, "y", crs)
        table.use(east, "x", crs)
        degrees = transformer(checked_crs(table, crs), WGS84).transform(
            x.fill_null(0).to_list(), y.fill_null(0).to_list()
        )
        x, y = (pl.Series(values, dtype=pl.Float64).set(nowhere, None) for values in degrees)
    outside = ~(y.is_between(-90, 90) & x.is_between(-180, 360)).fill_null(True)
    table.reject(outside, "{} is not a place on Earth", north, whole_row=False)
    x = x.zip_with((x <= 180).fill_null(True), x - 360)
    return y.set(outside, None), x.set(outside, None)


def checked_crs(table: Table, text: str) -> str:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return str(CRS.from_user_input(text).to_string())
    except CRSError:
        problem = f"the coordinate system {shown(text)} is not known"
        raise table.error(problem, "Pass --crs with a code such as EPSG:3006.") from None


def one_per_key(
    table: Table, frame: pl.DataFrame, keys: Sequence[str], what: str, remedy: str = ""
) -> pl.DataFrame:
    """The good rows of a frame with a `row` column, with repeats merged and conflicts rejected."""
    frame = frame if table.kept.all() else frame.filter(table.kept.gather(frame["row"]))
    if frame.select(keys).hash_rows().n_unique() == frame.height:
        return frame.drop("row")
    values = pl.exclude("row", *keys)
    differs = pl.any_horizontal(values.drop_nulls().n_unique().over(keys) > 1)
    conflicts = frame.filter(differs)
    if conflicts.height:
        first = conflicts.join(
            conflicts.select(keys).head(1), on=keys, how="semi", nulls_equal=True
        )
        lines = " and ".join(str(table.first_row + row + 1) for row in first["row"].sort().head(2))
        table.reject(
            pl.int_range(table.height, eager=True).is_in(conflicts["row"].cast(pl.Int64).implode()),
            f"{what} is given twice, with different values (first on lines {lines})",
            remedy=f"Keep the right row of each such pair. {remedy}",
        )
    good = frame.filter(table.kept.gather(frame["row"]))
    merged = good.group_by(keys, maintain_order=True).agg(values.drop_nulls().first())
    if merged.height < good.height:
        table.note(f"Rows that repeat another, loaded once: {good.height - merged.height:,}.")
    return merged


def by_row(**columns: pl.Series) -> pl.DataFrame:
    return pl.DataFrame(columns).with_row_index("row")
