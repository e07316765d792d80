"""Numbers as people write them: either decimal mark, thousands separators, words for missing."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.etl.cells.facts import degrees_in
from windyield.etl.grid.table import Table
from windyield.etl.words import shown

MISSING_WORDS = (
    r"(?i)^(|[-–—.?*/]+|n\.?/?a\.?|-?nan|#n/a|<na>|nat|null|\\n|none|nil|m|miss(ing)?|no ?data"
    r"|#?saknas!?|mangler|#i/t|#nv|ukendt|okänd|unknown"
    # A spreadsheet's mean of no values.
    r"|#div/0!|#division/0!)$"
)
# Loggers' codes for a missing value. They count only where the quantity cannot have the value.
_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999)
_CODES = (*_NINES, 9998, 6999, 7999, 8888, 32767, 32768, 65535, 9999999)
_CODE_SIZES = np.sort(_CODES)
_FILL_FROM = 1e14

# 1,234 and 1.234 can be read in two ways. Every other number shows its decimal mark.
_EITHER = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_FORMS = {
    ".": r"^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?$",
    ",": r"^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)([eE][-+]?\d+)?$",
}
_SPACED = r"^[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?$"
# 57.2 N, W 3° 30.5' or 57°10'30"N.
_DEGREES = (
    r"^[-NSEW]? ?[0-9]{1,3}([.,][0-9]+[°º]?|([°º ] ?[0-5]?[0-9]([.,][0-9]+)?['′’]?"
    r"""( ?[0-5]?[0-9]([.,][0-9]+)?("|″|”|'')?)?)?°?) ?[NSEW]?$"""
)


def numbers(
    table: Table,
    column: int,
    missing: Collection[float | str] = (),
    most: float | None = None,
    least: float = 0,
) -> pl.Series:
    """A column as floats. Cells that are no numbers are rejected, and `missing` are null.

    The quantity is never beyond `least` and `most`, which can settle what 1,234 means.
    """
    cells = table.cells(column)
    values = _at_once(table, cells)
    if values is None or values.null_count() > cells.null_count():
        words = [code for code in missing if isinstance(code, str)]
        values = _parsed(table, column, table.text(column).replace(words, None), most, least)
    found = values.to_numpy()
    if codes := [float(x) for x in missing if not isinstance(x, str) and (found == x).any()]:
        values = values.replace(codes, None)
        found = values.to_numpy()
    if np.count_nonzero(np.isfinite(found)) < values.count():
        table.reject(values.is_infinite(), "{} is not a number", column, whole_row=False)
        values = values.set(~values.is_finite().fill_null(True), None)
    return values


def are_codes(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    size = np.abs(values)
    return np.asarray(
        (size >= _FILL_FROM) | (_CODE_SIZES[np.searchsorted(_CODE_SIZES[:-1], size)] == size)
    )


def is_code(values: pl.Series) -> pl.Series:
    return pl.Series(are_codes(values.to_numpy()))


def without_codes(table: Table, values: pl.Series, impossible: pl.Series) -> pl.Series:
    """The values, less the usual codes for a missing one where they are `impossible`."""
    coded = is_code(values) & impossible.fill_null(False)
    if not coded.any():
        return values
    for code in values.filter(coded & table.kept).unique().sort().head(3):
        table.note(f"{code:g} was read as missing where it is impossible.")
    return values.set(coded, None)


def resolution(values: pl.Series) -> float:
    """The last digit that the values use: 1 for whole numbers, 0.01 for two decimals."""
    for digits in range(7):
        if ((values - values.round(digits)).abs() < 1e-9).all():
            return 10.0**-digits
    return 0.0


def _marks_in(cells: Sequence[str]) -> set[str]:
    """The decimal marks that some cell shows beyond doubt. Only a cell with a mark can."""
    text = "|".join(cells)
    marked = (cell for cell in cells if "." in cell or "," in cell)
    marks: set[str] = set()
    for cell in marked:
        plain = "".join(cell.split())
        fitting = [mark for mark, form in _FORMS.items() if re.match(form, plain)]
        # 01.2020 is a month.
        if len(fitting) == 1 and not re.fullmatch(r"\d\d\.(19|20)\d\d", cell):
            marks.add(fitting[0])
            # 1.234.567 shows a comma without having one.
            if marks == {"."} and "," not in text and not re.search(r"\.\d{3}\.", text):
                break
    return marks


def _table_marks(table: Table) -> set[str]:
    key = f"decimal marks of {table.name} from row {table.first_row}"
    if key not in table.source.cache:
        rows = table.sheet.rows[table.first_row : table.first_row + 1 + 4000 // len(table.headers)]
        table.source.cache[key] = _marks_in([cell for row in rows for cell in row])
    marks: set[str] = table.source.cache[key]
    return marks


def _at_once(table: Table, cells: pl.Series) -> pl.Series | None:
    """Where the table's decimal mark is clear, the cells that have no other mark."""
    separator, stated = table.sheet.separator, table.options.decimal
    if cells.dtype.is_integer() or (separator is None and cells.dtype.is_float()):
        return cells.cast(pl.Float64)
    marks = {stated} if stated and separator else _table_marks(table)
    if marks == {"."} or (not marks and separator in (",", None)):
        return cells if cells.dtype == pl.Float64 else cells.cast(pl.Float64, strict=False)
    if (
        marks == {","}
        and cells.dtype == pl.String
        and not cells.str.contains(".", literal=True).any()
    ):
        return as_floats(cells)
    return None


def _parsed(
    table: Table, column: int, text: pl.Series, most: float | None, least: float
) -> pl.Series:
    """Each distinct spelling is read once."""
    spelt = text.filter(table.kept).drop_nulls().unique()
    plain = _plain(spelt)
    as_point = _read_with(plain, ".")
    as_comma = _read_with(plain, ",")
    in_doubt = plain.str.contains(_EITHER)
    shown_marks = {
        mark
        for mark, own, other in ((".", as_point, as_comma), (",", as_comma, as_point))
        if (own.is_not_null() & other.is_null()).any()
    }
    stated = table.options.decimal
    if stated and table.sheet.separator:
        values = as_point if stated == "." else as_comma
    else:
        mark: str = stated or "."
        if in_doubt.any() and not stated and _are_thousands(plain.filter(in_doubt), least):
            mark = "." if "," in plain.filter(in_doubt)[0] else ","
        elif in_doubt.any() and not stated:
            mark = _settled_mark(table, column, spelt.filter(in_doubt), shown_marks, most)
        first, second = (as_point, as_comma) if mark == "." else (as_comma, as_point)
        values = first.fill_null(second)
    parsed = text.replace_strict(spelt, values, default=None, return_dtype=pl.Float64)
    if parsed.null_count() > text.null_count():
        unread = spelt.filter(values.is_null() & ~spelt.str.contains(MISSING_WORDS))
        remedy = "Correct such cells, or leave them empty."
        table.reject(text.is_in(unread.implode()), "{} is not a number", column, False, remedy)
    return parsed


def _are_thousands(doubtful: pl.Series, least: float) -> bool:
    """As in a pressure of 1,013 hPa."""
    return least > 2 and any(doubtful.str.starts_with(start).all() for start in ("1,", "1."))


def _plain(text: pl.Series) -> pl.Series:
    """Without spaces between thousands, and with the sign in front."""
    text = text.str.normalize("NFKC").str.replace("^[−–]", "-").str.replace(r" ?%$", "")
    text = text.str.replace(r"^\((\d.*)\)$", "-$1").str.replace(r"^(\d[\d., ]*)-$", "-$1")
    return text.str.replace_all("[ '’]", "").zip_with(text.str.contains(_SPACED), text)


def _read_with(text: pl.Series, mark: str) -> pl.Series:
    digits = text.str.replace_all("," if mark == "." else ".", "", literal=True)
    values = as_floats(digits)
    return values.set(~text.str.contains(_FORMS[mark]), None)


def _settled_mark(
    table: Table, column: int, doubtful: pl.Series, shown_marks: set[str], most: float | None
) -> str:
    """The decimal mark of cells such as 1,234: from the column, the table, or what is possible."""
    used = {mark for mark in ".," if doubtful.str.contains(mark, literal=True).any()}
    marks = shown_marks or _table_marks(table)
    if table.sheet.separator is None and "," in used:
        # A workbook's own numbers have points, whatever the marks in its text cells.
        marks = marks - {"."} if used == {","} else set()
    if len(used) == 1 and len(shown_marks) != 1 and most is not None and most <= 1000:
        return used.pop()
    if len(marks) == 1:
        return next(iter(marks))
    if used == {"."} and not marks and table.sheet.separator in (",", None):
        return "."
    row = table.text(column).is_in(doubtful.implode()).arg_true()[0]
    raise table.error(
        f"the mark in {shown(table.text(column)[row])} may part decimals or thousands",
        "Pass --decimal , or --decimal . to say which mark is the decimal one.",
        row,
        column,
    )


def bounded(table: Table, column: int, low: float, high: float) -> pl.Series:
    """Numbers, with the codes for missing values taken out where they are out of bounds."""
    values = numbers(table, column, most=max(high, -low))
    return without_codes(table, values, ~values.is_between(low, high))


def arc_degrees(table: Table, column: int) -> pl.Series:
    """Latitudes or longitudes, also those with minutes, seconds or a letter of the compass."""
    if table.cells(column).dtype == pl.String:
        text = table.text(column)
        spelt = text.filter(text.str.contains(_DEGREES) & text.str.contains("[°ºNSEW]")).unique()
        mark = table.options.decimal or "."
        plain = {cell: f"{degrees_in(cell):.6f}".replace(".", mark) for cell in spelt}
        table.rewrite(column, text.replace(plain))
    return numbers(table, column, most=360)


def without_missing_words(text: pl.Series) -> pl.Series:
    return text.set(text.str.contains(MISSING_WORDS).fill_null(False), None)


def as_floats(text: pl.Series) -> pl.Series:
    """Numbers with either decimal mark and no thousands separator. Other texts are null."""
    return text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
