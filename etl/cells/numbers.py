"""Parse numbers with either decimal mark, thousands separators, and markers for missing values."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.etl.cells.free_text import degrees_in
from windyield.etl.grid.table import Table
from windyield.etl.words import quote

MISSING_WORDS = (
    r"(?i)^(|[-–—.?*/]+|n\.?/?a\.?|n/e|nm|-?nan|#n/a|<na>|nat|null|\\n|none|nil|m|miss(ing)?"
    r"|no ?data|#?saknas!?|mangler|#i/t|#nv|ukendt|okänd|unknown"
    # A spreadsheet's mean of no values.
    r"|#div/0!|#division/0!)$"
)
# Loggers' codes for a missing value. They count only where the quantity cannot have the value.
_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999)
_CODES = (*_NINES, 9998, 6999, 7999, 8888, 32767, 32768, 65535, 9999999)
_SORTED_CODES = np.sort(_CODES)
_LOWEST_FILL_VALUE = 1e14

# 1,234 and 1.234 can be read in two ways. Every other number shows its decimal mark.
_AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_PATTERN_BY_MARK = {
    ".": r"^[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?$",
    ",": r"^[-+]?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)([eE][-+]?\d+)?$",
}
_SPACED_THOUSANDS = r"^[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?$"
# 57.2 N, W 3° 30.5' or 57°10'30"N.
_DEGREES = (
    r"^[-NSEW]? ?[0-9]{1,3}([.,][0-9]+[°º]?|([°º ] ?[0-5]?[0-9]([.,][0-9]+)?['′’]?"
    r"""( ?[0-5]?[0-9]([.,][0-9]+)?("|″|”|'')?)?)?°?) ?[NSEW]?$"""
)


def read_numbers(
    table: Table,
    column: int,
    missing: Collection[float | str] = (),
    most: float | None = None,
    least: float = 0,
) -> pl.Series:
    """Read a column as floats, and reject the cells that are not numbers.

    The codes and words in `missing` become null. `least` and `most` are the physical bounds of the
    quantity. They only help to decide whether the mark in 1,234 is a decimal one.
    """
    cells = table.cells(column)
    values = _cast_column(table, cells)
    if values is None or values.null_count() > cells.null_count():
        words = [code for code in missing if isinstance(code, str)]
        values = _parse_column(table, column, table.text(column).replace(words, None), most, least)
    array = values.to_numpy()
    if codes := [float(x) for x in missing if not isinstance(x, str) and (array == x).any()]:
        values = values.replace(codes, None)
        array = values.to_numpy()
    if np.count_nonzero(np.isfinite(array)) < values.count():
        table.reject(values.is_infinite(), "{} is not a number", column, whole_row=False)
        values = values.set(~values.is_finite().fill_null(True), None)
    return values


def is_missing_code_array(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Return which values of an array are common missing-value codes, such as -999 or 9999."""
    magnitude = np.abs(values)
    next_code = _SORTED_CODES[np.searchsorted(_SORTED_CODES[:-1], magnitude)]
    return np.asarray((magnitude >= _LOWEST_FILL_VALUE) | (next_code == magnitude))


def is_missing_code(values: pl.Series) -> pl.Series:
    """Return which values of a series are common missing-value codes, such as -999 or 9999."""
    return pl.Series(is_missing_code_array(values.to_numpy()))


def without_missing_codes(table: Table, values: pl.Series, impossible: pl.Series) -> pl.Series:
    """Replace missing-value codes with null in the rows marked `impossible`, and note it."""
    coded = is_missing_code(values) & impossible.fill_null(False)
    if not coded.any():
        return values
    for code in values.filter(coded & table.kept).unique().sort().head(3):
        table.note(f"{code:g} was read as missing where it is impossible.")
    return values.set(coded, None)


def resolution(values: pl.Series) -> float:
    """Return the precision of the values: 1 for whole numbers, 0.01 for two decimals.

    With more than six decimals it is 0.
    """
    for digits in range(7):
        if ((values - values.round(digits)).abs() < 1e-9).all():
            return 10.0**-digits
    return 0.0


def _decimal_marks_in(cells: Sequence[str]) -> set[str]:
    """Return the decimal marks that at least one cell shows unambiguously."""
    text = "|".join(cells)
    marked = (cell for cell in cells if "." in cell or "," in cell)
    marks: set[str] = set()
    for cell in marked:
        plain = "".join(cell.split())
        fitting = [mark for mark, form in _PATTERN_BY_MARK.items() if re.match(form, plain)]
        # 01.2020 is a month.
        if len(fitting) == 1 and not re.fullmatch(r"\d\d\.(19|20)\d\d", cell):
            marks.add(fitting[0])
            # 1.234.567 shows a comma without having one.
            if marks == {"."} and "," not in text and not re.search(r"\.\d{3}\.", text):
                break
    return marks


def _table_decimal_marks(table: Table) -> set[str]:
    """Return the decimal marks that the table's first rows use. The result is cached."""
    key = f"decimal marks of {table.name} from row {table.first_row}"
    if key not in table.source.cache:
        rows = table.sheet.rows[table.first_row : table.first_row + 1 + 4000 // len(table.headers)]
        table.source.cache[key] = _decimal_marks_in([cell for row in rows for cell in row])
    marks: set[str] = table.source.cache[key]
    return marks


def _cast_column(table: Table, cells: pl.Series) -> pl.Series | None:
    """Cast a whole column to floats if the table's decimal mark is clear, or return None.

    This is the fast path. Cells that it cannot cast become null.
    """
    separator, stated = table.sheet.separator, table.options.decimal
    if cells.dtype.is_integer() or (separator is None and cells.dtype.is_float()):
        return cells.cast(pl.Float64)
    marks = {stated} if stated and separator else _table_decimal_marks(table)
    if marks == {"."} or (not marks and separator in (",", None)):
        return cells if cells.dtype == pl.Float64 else cells.cast(pl.Float64, strict=False)
    if (
        marks == {","}
        and cells.dtype == pl.String
        and not cells.str.contains(".", literal=True).any()
    ):
        return as_floats(cells)
    return None


def _parse_column(
    table: Table, column: int, text: pl.Series, most: float | None, least: float
) -> pl.Series:
    """Parse a column of numbers in any supported notation, each distinct text once."""
    distinct = text.filter(table.kept).drop_nulls().unique()
    plain = _normalise_notation(distinct)
    as_point = _parse_with_mark(plain, ".")
    as_comma = _parse_with_mark(plain, ",")
    is_ambiguous = plain.str.contains(_AMBIGUOUS)
    column_marks = {
        mark
        for mark, own, other in ((".", as_point, as_comma), (",", as_comma, as_point))
        if (own.is_not_null() & other.is_null()).any()
    }
    stated = table.options.decimal
    if stated and table.sheet.separator:
        values = as_point if stated == "." else as_comma
    else:
        mark: str = stated or "."
        if is_ambiguous.any() and not stated and _are_thousands(plain.filter(is_ambiguous), least):
            mark = "." if "," in plain.filter(is_ambiguous)[0] else ","
        elif is_ambiguous.any() and not stated:
            mark = _decide_decimal_mark(
                table, column, distinct.filter(is_ambiguous), column_marks, most
            )
        first, second = (as_point, as_comma) if mark == "." else (as_comma, as_point)
        values = first.fill_null(second)
    parsed = text.replace_strict(distinct, values, default=None, return_dtype=pl.Float64)
    if parsed.null_count() > text.null_count():
        unread = distinct.filter(values.is_null() & ~distinct.str.contains(MISSING_WORDS))
        remedy = "Correct such cells, or leave them empty."
        table.reject(text.is_in(unread.implode()), "{} is not a number", column, False, remedy)
    return parsed


def _are_thousands(ambiguous: pl.Series, least: float) -> bool:
    """Return whether the marks must separate thousands, as in a pressure of 1,013 hPa."""
    return least > 2 and any(ambiguous.str.starts_with(start).all() for start in ("1,", "1."))


def _normalise_notation(text: pl.Series) -> pl.Series:
    """Remove per cent signs and spaces between thousands, and put any minus sign in front."""
    text = text.str.normalize("NFKC").str.replace("^[−–]", "-").str.replace(r" ?%$", "")
    text = text.str.replace(r"^\((\d.*)\)$", "-$1").str.replace(r"^(\d[\d., ]*)-$", "-$1")
    return text.str.replace_all("[ '’]", "").zip_with(text.str.contains(_SPACED_THOUSANDS), text)


def _parse_with_mark(text: pl.Series, mark: str) -> pl.Series:
    """Parse numbers that have `mark` as their decimal mark. Other texts become null."""
    digits = text.str.replace_all("," if mark == "." else ".", "", literal=True)
    values = as_floats(digits)
    return values.set(~text.str.contains(_PATTERN_BY_MARK[mark]), None)


def _decide_decimal_mark(
    table: Table, column: int, ambiguous: pl.Series, column_marks: set[str], most: float | None
) -> str:
    """Decide the decimal mark of ambiguous cells such as 1,234, or raise an error.

    The evidence is the quantity's upper bound, the column's other cells and the rest of the table.
    """
    used = {mark for mark in ".," if ambiguous.str.contains(mark, literal=True).any()}
    marks = column_marks or _table_decimal_marks(table)
    if table.sheet.separator is None and "," in used:
        # A workbook's own numbers have points, whatever the marks in its text cells.
        marks = marks - {"."} if used == {","} else set()
    if len(used) == 1 and len(column_marks) != 1 and most is not None and most <= 1000:
        return used.pop()
    if len(marks) == 1:
        return next(iter(marks))
    if used == {"."} and not marks and table.sheet.separator in (",", None):
        return "."
    row = table.text(column).is_in(ambiguous.implode()).arg_true()[0]
    raise table.error(
        f"the mark in {quote(table.text(column)[row])} may part decimals or thousands",
        "Pass --decimal , or --decimal . to say which mark is the decimal one.",
        row,
        column,
    )


def read_bounded_numbers(table: Table, column: int, low: float, high: float) -> pl.Series:
    """Read a column as floats, with null for missing-value codes outside `low` to `high`.

    Other values outside these bounds are kept.
    """
    values = read_numbers(table, column, most=max(high, -low))
    return without_missing_codes(table, values, ~values.is_between(low, high))


def read_coordinate_degrees(table: Table, column: int) -> pl.Series:
    """Read latitudes or longitudes as decimal degrees.

    Cells may have minutes, seconds or a compass letter.
    """
    if table.cells(column).dtype == pl.String:
        text = table.text(column)
        distinct = text.filter(text.str.contains(_DEGREES) & text.str.contains("[°ºNSEW]")).unique()
        mark = table.options.decimal or "."
        plain = {cell: f"{degrees_in(cell):.6f}".replace(".", mark) for cell in distinct}
        table.rewrite(column, text.replace(plain))
    return read_numbers(table, column, most=360)


def without_missing_words(text: pl.Series) -> pl.Series:
    """Replace texts that mean "missing", such as n/a or a dash, with null."""
    return text.set(text.str.contains(MISSING_WORDS).fill_null(False), None)


def as_floats(text: pl.Series) -> pl.Series:
    """Cast numbers with either decimal mark and no thousands separator. Other texts become null."""
    return text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
