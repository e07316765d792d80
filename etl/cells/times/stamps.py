"""Parse a column of timestamps in the file's own time zone.

The order of day and month is never guessed: without evidence, the file is refused.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from windyield.etl.cells.numbers import as_floats
from windyield.etl.cells.times import spellings
from windyield.etl.cells.times.ranges import split_ranges, split_zone_labels
from windyield.etl.cells.times.spellings import DAY_S, ORDERS, Order
from windyield.etl.grid.table import Table
from windyield.etl.reading import TIME
from windyield.etl.words import quote

# Excel's day 25,569 is 1 January 1970. Its days 10,000 to 73,000 are the years 1927 to 2099.
EXCEL_EPOCH_DAYS, EXCEL_DAYS = 25_569, (10_000, 73_000)
_ISO_FORMATS = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M")
_TIME_OF_DAY = (
    r"(?i)\d{1,2}:\d+(?::\d+(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?"
    r"(?: ?(?:z|[cew]es?t|bst|utc|gmt)\b)?(?: ?[-+]\d{1,2}(?::?\d\d)?$)?"
)
# In 13:00-14:00 the end looks like an offset, but a time zone has at most two offsets.
_PERIOD_END = r"(\d:\d\d) ?[-–] ?(\d\d?:\d\d)$"
# Times without colons, and how to write them with.
_COMPACT = (
    (r"^(\d{8})[ T_:]?(\d\d)(\d\d)(\d\d)(Z|[-+]\d{4})?$", "$1 $2:$3:$4$5"),
    (r"^(\d{8})[ T_:]?(\d\d):?(\d\d)(Z|[-+]\d{4})?$", "$1 $2:$3$4"),
    (r"^(\d{8})[ T_]?(\d\d)$", "$1 $2:00"),
    (r"^(\d\d)(\d\d)(\d\d) (\d\d):?(\d\d)$", "$1-$2-$3 $4:$5"),
    (r"( (?:kl\.?|\d{4}) \d\d?)\.(\d\d)$", "$1:$2"),
    (r"^(\d{4})年(\d\d?)月(\d\d?)日 ?(\d\d?)時$", "$1-$2-$3 $4:00"),
    (r"^(\d{4})年(\d\d?)月(\d\d?)日$", "$1-$2-$3"),
    (r"^(\d\d[A-Za-z]{3}\d{4}):", "$1 "),
    (r"^(\d+[-./]\d+[-./]\d+)[ T_]+(\d{1,2})[.h]?(\d\d)$", "$1 $2:$3"),
    (r"^(\d+[-./]\d+[-./]\d+)[ T_]+(\d{1,2})\.(\d\d)\.(\d\d)$", "$1 $2:$3:$4"),
    (r"^(\d+[-./]\d+[-./]\d+)[ T_]+(\d\d)$", "$1 $2:00"),
)
_ORDER_REMEDY = "Pass --day-first or --month-first."


@dataclass(frozen=True)
class Timestamps:
    """Timestamps in the file's own time zone, null where they could not be parsed.

    `offset_s` has the UTC offset that each cell states, and is None if no cell states one.
    """

    local: pl.Series
    offset_s: pl.Series | None = None
    # The cells name months, such as 2020-01, and no days.
    are_months: bool = False
    has_hour_24: bool = False
    # The zone that the cells name in brackets.
    zone: str | None = None
    # If each cell gives a period from one time to another: its end. `local` is then its start.
    ends: pl.Series | None = None


def read_stamps(
    table: Table,
    cells: pl.Series,
    column: int | None = None,
    day_first: bool | None = None,
    evenly_spaced: bool = True,
    monthly: bool = False,
) -> Timestamps:
    """Parse a column of dates and times: typed values, text, Excel days or Unix time.

    `day_first` is the format's usual order. With `evenly_spaced`, a regular time step may decide
    the order. `monthly` says that the dates stand for months. `column` is only for error messages.
    """
    if isinstance(cells.dtype, pl.Datetime | pl.Date):
        return _from_typed(cells)
    if (stamps := _from_iso(cells) or _from_epoch_count(cells)) is not None:
        return stamps
    text, zone = split_zone_labels(cells)
    text, end_text = split_ranges(text)
    by_order, stamps = _from_text(text, monthly)
    ends = {} if end_text is None else _from_text(end_text, monthly)[0]
    # A period is read only in an order that fits its end too.
    for each, end in ends.items():
        by_order[each] = pl.select(pl.when(end.is_not_null()).then(by_order[each])).to_series()
    order = _DateOrders(table, column, cells, by_order).choose(day_first, evenly_spaced, monthly)
    return replace(stamps, local=by_order[order], zone=zone, ends=ends.get(order))


def _from_text(cells: pl.Series, monthly: bool) -> tuple[dict[Order, pl.Series], Timestamps]:
    """Parse text in each order of day, month and year, and return what holds for all orders."""
    text = _normalise_months(cells.str.replace_all(r"\s+", " "), monthly)
    if text.head(200).str.extract(_PERIOD_END, 2).drop_nulls().n_unique() > 2:
        text = text.str.replace(_PERIOD_END, "$1")
    if not text.str.contains(r"[ T]\d\d?:").all() or text.head(9).str.contains(r"^\d{6} ").any():
        for pattern, spelling in _COMPACT:
            text = text.str.replace(pattern, spelling)
    dates, times = text.str.replace(_TIME_OF_DAY, ""), text.str.extract(_TIME_OF_DAY, 0)
    date_texts, time_texts = dates.drop_nulls().unique(), times.drop_nulls().unique()
    parsed_times = [spellings.parse_time_of_day(time) for time in time_texts]
    seconds = _map_distinct(times, time_texts, [seconds for seconds, _ in parsed_times], pl.Int64())
    seconds = seconds.set(times.is_null(), 0)
    offset_s = _map_distinct(times, time_texts, [offset for _, offset in parsed_times], pl.Int64())
    days = [spellings.dates_of(date) for date in date_texts]
    parsed_by_order = {
        order: _map_distinct(dates, date_texts, [day[index] for day in days], pl.Date()).cast(TIME)
        + (seconds * 1_000_000).cast(pl.Duration("us"))
        for index, order in enumerate(ORDERS)
    }
    valid_dates = [date for date, day in zip(date_texts, days, strict=True) if any(day)]
    are_months = bool(valid_dates) and all(map(spellings.month_of, valid_dates))
    return parsed_by_order, Timestamps(
        parsed_by_order["ymd"],
        offset_s if offset_s.count() else None,
        are_months,
        seconds.max() == DAY_S,
    )


def _normalise_months(text: pl.Series, monthly: bool) -> pl.Series:
    """Rewrite months such as 2020.1 and 01/24, which only the whole column explains, as YYYY-MM."""
    if not text.head(200).str.contains(r"^\d{1,4}[-/.,]\d\d?$").any():
        return text
    # Among 2020.09 and 2020.11, 2020.1 is an October that has lost its zero as a number.
    has_two_digits = text.str.contains(r"^\d{4}[.,]\d\d$").any()
    if has_two_digits and not text.str.contains(r"^\d{4}[.,][2-9]$").any():
        has_october = text.str.contains(r"^\d{4}[.,]10$").any()
        return text if has_october else text.str.replace(r"^(\d{4})[.,]1$", "$1-10")
    # In 01/24 and 24-01, the year is the part that cannot be a month.
    pair = r"^([0-9]{1,2})[-/.]([0-9]{2})$"
    is_year = [(text.str.extract(pair, at).cast(pl.Int32) > 12).any() for at in (1, 2)]
    if not monthly or sum(is_year) != 1:
        return text
    year, month = (text.str.extract(pair, at) for at in ((1, 2) if is_year[0] else (2, 1)))
    return (full_year(year) + "-" + month).fill_null(text)


def full_year(year: pl.Series) -> pl.Series:
    """Expand two-digit years to four digits, from 1950 to 2049."""
    is_recent = year.cast(pl.Int32, strict=False) < spellings.CENTURY_PIVOT
    full = ("20" + year).zip_with(is_recent.fill_null(False), "19" + year)
    return full.zip_with((year.str.len_chars() == 2).fill_null(False), year)


def _map_distinct(
    cells: pl.Series, distinct: pl.Series, values: Sequence[object], dtype: pl.DataType
) -> pl.Series:
    """Replace each cell with the value that was parsed from its distinct text."""
    found = pl.Series(values, dtype=dtype)
    return cells.replace_strict(distinct, found, default=None, return_dtype=dtype).cast(dtype)


def _from_typed(cells: pl.Series) -> Timestamps:
    """Convert a column that already has a date or datetime type, keeping its UTC offsets."""
    if not getattr(cells.dtype, "time_zone", None):
        return Timestamps(cells.cast(TIME))
    local = cells.dt.replace_time_zone(None).cast(TIME)
    utc = cells.dt.convert_time_zone("UTC").dt.replace_time_zone(None).cast(TIME)
    return Timestamps(local, (local - utc).dt.total_seconds())


def _from_iso(text: pl.Series) -> Timestamps | None:
    """Parse a column in one ISO 8601 format, or return None. This is the fast path."""
    lengths = text.str.len_bytes()
    if lengths.min() == lengths.max() == 25 and text.str.contains(r"[-+]\d\d:\d\d$").all():
        offsets, stamps = text.str.tail(6), _from_iso(text.str.head(19))
        distinct = offsets.drop_nulls().unique()
        sizes_s = [spellings.parse_time_of_day(f"00:00{each}")[1] for each in distinct]
        # In 13:00:00-14:00 the end of the period looks like an offset.
        if stamps and len(distinct) <= 2 and None not in sizes_s:
            return Timestamps(stamps.local, _map_distinct(offsets, distinct, sizes_s, pl.Int64()))
    if lengths.min() != lengths.max() or lengths.min() not in (16, 19):
        return None
    for pattern in _ISO_FORMATS:
        if text.drop_nulls().head(1).str.to_datetime(pattern, strict=False).count():
            local = text.str.to_datetime(pattern, time_unit="us", strict=False, cache=False)
            is_sane = local.dt.year().is_between(spellings.FIRST_YEAR, spellings.LAST_YEAR).all()
            if is_sane and local.null_count() == text.null_count():
                return Timestamps(local)
    return None


def _from_epoch_count(text: pl.Series) -> Timestamps | None:
    """Parse Excel day numbers, or Unix seconds or milliseconds. Return None for anything else."""
    sample = text.drop_nulls().head(200)
    if sample.str.contains(r"^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d$").mean() == 1:
        return None
    for pattern, counts_per_s in (
        (r"^\d{5}([.,]\d+)?$", 0),
        (r"^1?\d{9}(\.\d+)?$", 1),
        (r"^1\d{12}$", 1000),
    ):
        if sample.str.contains(pattern).sum() > len(sample) / 2:
            count = as_floats(text)
            count = count.set(~text.str.contains(pattern).fill_null(True), None)
            if counts_per_s:
                return Timestamps(_from_seconds(count / counts_per_s), (count * 0).cast(pl.Int64))
            days = count.set(~count.is_between(*EXCEL_DAYS).fill_null(True), None)
            seconds = (days - EXCEL_EPOCH_DAYS) * DAY_S
            # A day printed with five decimals is exact to a second only.
            minutes = (seconds / 60).round() * 60
            return Timestamps(
                _from_seconds(minutes.zip_with((minutes - seconds).abs() < 4.5, seconds))
            )
    return None


def _from_seconds(seconds: pl.Series) -> pl.Series:
    """Convert Unix seconds to datetimes, rounded to the second."""
    return (seconds.round().cast(pl.Int64) * 1_000_000).cast(TIME)


@dataclass(frozen=True)
class _DateOrders:
    """A column of dates, parsed in each possible order of day, month and year."""

    table: Table
    column: int | None
    cells: pl.Series
    parsed_by_order: dict[Order, pl.Series]

    def choose(self, format_day_first: bool | None, evenly_spaced: bool, monthly: bool) -> Order:
        """Choose the order, or raise an error if it stays ambiguous.

        The user's option comes first, then the format's usual order, then the dates themselves.
        """
        stated = self.table.options.day_first
        orders = self._best_fitting()
        if stated is not None and orders != ["ymd"]:
            return "dmy" if stated else "mdy"
        self._check_unmixed()
        if format_day_first is not None and ("dmy" if format_day_first else "mdy") in orders:
            return "dmy" if format_day_first else "mdy"
        if monthly:
            orders = [o for o in orders if self._gives_month_limits(o)] or orders
        if not self._agree(orders) and evenly_spaced:
            orders = self._most_even(orders)
        if not self.cells.str.contains(r"^\d\d-").any():
            orders = [order for order in orders if order != "ymd"] or orders
        if self._agree(orders):
            return orders[0]
        first, *others = (self.parsed_by_order[order] for order in orders)
        row = min(row for other in others for row in first.ne_missing(other).arg_true().head(1))
        problem = f"the date {quote(self.cells[row])} can be read in more than one order"
        remedy = _ORDER_REMEDY
        if "ymd" in orders:
            remedy += " If the year comes first, write it in full."
        raise self.table.error(problem, remedy, row % self.table.height, self.column)

    def _best_fitting(self) -> list[Order]:
        """Return the orders that parse the most cells."""
        most = max(times.count() for times in self.parsed_by_order.values())
        return [order for order in ORDERS if self.parsed_by_order[order].count() == most]

    def _agree(self, orders: Sequence[Order]) -> bool:
        """Return whether these orders all give the same timestamps."""
        return all(
            self.parsed_by_order[order].equals(self.parsed_by_order[orders[0]]) for order in orders
        )

    def _check_unmixed(self) -> None:
        """Refuse a column that has both day-first and month-first dates.

        A spreadsheet in the wrong locale swaps some dates and leaves the others.
        """
        day, month = self.parsed_by_order["dmy"], self.parsed_by_order["mdy"]
        only = [day.is_not_null() & month.is_null(), month.is_not_null() & day.is_null()]
        if all(rows.any() for rows in only) and self._best_fitting() != ["ymd"]:
            first, second = sorted(rows.arg_true()[0] for rows in only)
            raise self.table.error(
                f"{quote(self.cells[second])} and {quote(self.cells[first])} above it have day and "
                "month in different orders",
                f"Correct the dates. {_ORDER_REMEDY[:-1]} if only a few are wrong.",
                second % self.table.height,
                self.column,
            )

    def _gives_month_limits(self, order: Order) -> bool:
        """Return whether this order puts all dates on the first of a month, or all on the last."""
        days = self.parsed_by_order[order].dt.date()
        return (days.dt.day() == 1).all() or (days == days.dt.month_end()).all()

    def _most_even(self, orders: list[Order]) -> list[Order]:
        """Drop the orders that leave gaps many times larger than the best order does."""
        filled = {order: _coverage(self.parsed_by_order[order]) for order in orders}
        best = max(filled.values())
        even = [order for order in orders if best < 0.5 or filled[order] > best / 4]
        if len(even) == 1:
            first = {"dmy": "day", "mdy": "month", "ymd": "year"}[even[0]]
            self.table.note(f"Dates were read {first} first: only that gives an even time step.")
        return even


def _coverage(times: pl.Series) -> float:
    """Return the fraction of their span that the times cover at their most common step.

    It is 0 for fewer than three times, and for steps that no real record would have.
    """
    steps = times.drop_nulls().unique().sort().diff().drop_nulls().dt.total_seconds()
    if len(steps) < 2:
        return 0.0
    usual = steps.mode().sort()[0]
    # Real monthly records are not dated the 2nd to the 12th: day and month have been swapped.
    is_off_month = usual >= 28 * DAY_S and times.dt.day().is_between(2, 12).all()
    return 0.0 if usual > 31 * DAY_S or is_off_month else float(usual * len(steps) / steps.sum())
