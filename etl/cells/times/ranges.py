"""Take apart time cells that hold a whole period, or that name their zone in brackets."""

import polars as pl

from windyield.etl.cells.times.zones import zone_in

_SAMPLE_ROWS = 200
_ZONE_LABEL = r" ?[(\[]((?:UTC|GMT|[A-Z]{1,3}T)[A-Z/+\-0-9: ]*)[)\]]"
_DATE = r"(?:[0-9]{1,4}[-./ ](?:[0-9]{1,2}|\p{L}{3,9}\.?)[-./ ]|\p{L}{3,9} [0-9]{1,2}, )[0-9]{2,4}"
_TIME = r"[0-9]{1,2}:[0-9]{2}[0-9:.]*(?: ?[AaPp][Mm])?"
_OFFSET = r"(?: ?(?:Z|UTC|[CEW]ES?T|[-+][0-9]{2}:?[0-9]{2}))?"
_MOMENT = rf"(?:{_DATE}|[0-9]{{8}})(?:[ T,]+{_TIME}{_OFFSET})?"
_BETWEEN = r" ?(?:[-–—/~]|--|\.\.| to | till? | bis ) ?"
_TWO_MOMENTS = rf"^({_MOMENT}){_BETWEEN}({_MOMENT})$"
# Without spaces, the end of 13:00-14:00 could be an offset. The parser of timestamps decides that.
_ENDS_SAME_DAY = rf"^({_DATE}[ T,]+{_TIME})(?: [-–—] |[–—]| to ){_TIME}$"
_MONTH = r"(?:[0-9]{1,2}[-./][0-9]{4}|[0-9]{4}[-./][0-9]{2}|\p{L}{3,9}\.?[ -][0-9]{4})"
_TWO_MONTHS = rf"^({_MONTH}){_BETWEEN}({_MONTH})$"
_WINTER_NAMES = {"CEST": "CET", "EEST": "EET", "WEST": "WET"}


def split_zone_labels(cells: pl.Series) -> tuple[pl.Series, str | None]:
    """Remove labels such as (CET/CEST) from the cells, and return the zone that they name.

    Cells are left as they are if the labels name several zones, or none that is known.
    """
    if not cells.str.contains_any(["(", "["]).any():
        return cells, None
    labels = set(cells.str.extract(_ZONE_LABEL, 1).drop_nulls().unique())
    # Some exports label only the rows around a clock change, each with the time then in force.
    if len(labels) > 1:
        labels = {_WINTER_NAMES.get(label, label) for label in labels}
    zones = {zone_in(f"({label})") for label in labels}
    if len(zones) != 1 or None in zones:
        return cells, None
    return cells.str.replace_all(_ZONE_LABEL, ""), zones.pop()


def split_ranges(cells: pl.Series) -> tuple[pl.Series, pl.Series | None]:
    """Return the starts and ends of periods such as `01.01.2022 00:00 - 01.01.2022 01:00`.

    Other columns are returned as they are, with None. An end without a date is dropped.
    """
    sample = cells.drop_nulls().head(_SAMPLE_ROWS).str.replace_all(r"\s+", " ")
    for pattern in (_TWO_MOMENTS, _ENDS_SAME_DAY):
        if sample.str.contains(pattern).sum() > len(sample) / 2:
            text = cells.str.replace_all(r"\s+", " ")
            ends = text.str.extract(pattern, 2) if pattern is _TWO_MOMENTS else None
            return text.str.extract(pattern, 1).fill_null(text), ends
    if sample.str.contains(_TWO_MONTHS).sum() > len(sample) / 2:
        starts, ends = (cells.str.extract(_TWO_MONTHS, part) for part in (1, 2))
        # "01/2022 - 02/2022" is January alone only if the next row starts with February.
        is_chained = ends.drop_nulls().unique().is_in(starts.implode())
        if 2 * is_chained.sum() >= len(is_chained):
            return starts.fill_null(cells), ends
    return cells, None
