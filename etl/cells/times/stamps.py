"""Reads a column of dates and times as the clock showed them. Day and month are never guessed."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from windyield.etl.cells.numbers import as_floats
from windyield.etl.cells.times import spellings
from windyield.etl.cells.times.spellings import DAY_S, ORDERS, Order
from windyield.etl.grid.table import Table
from windyield.etl.reading import TIME
from windyield.etl.words import shown

# Excel's day 25,569 is 1 January 1970. Its days 10,000 to 73,000 are the years 1927 to 2099.
EXCEL_EPOCH_DAYS, EXCEL_DAYS = 25_569, (10_000, 73_000)
_ISO_FORMATS = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M")
_TIME_OF_DAY = (
    r"(?i)\d{1,2}:\d+(?::\d+(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?"
    r"(?: ?(?:z|[cew]es?t|bst|utc|gmt)\b)?(?: ?[-+]\d{1,2}(?::?\d\d)?$)?"
)
# In 13:00-14:00 the end looks like an offset, but a clock has no more than two offsets.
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
class Stamps:
    """Times on the file's clock, null where unreadable, and the offsets that cells state."""

    local: pl.Series
    offset_s: pl.Series | None = None
    # The cells name months, such as 2020-01, and no days.
    are_months: bool = False
    has_hour_24: bool = False


def read_stamps(
    table: Table,
    cells: pl.Series,
    column: int | None = None,
    day_first: bool | None = None,
    evenly_spaced: bool = True,
    monthly: bool = False,
) -> Stamps:
    """`day_first` is the format's habit, and `monthly` says that the dates stand for months."""
    if isinstance(cells.dtype, pl.Datetime | pl.Date):
        return _from_typed(cells)
    if (stamps := _from_iso(cells) or _from_count(cells)) is not None:
        return stamps
    text = _with_plain_months(cells.str.replace_all(r"\s+", " "), monthly)
    if text.head(200).str.extract(_PERIOD_END, 2).drop_nulls().n_unique() > 2:
        text = text.str.replace(_PERIOD_END, "$1")
    if not text.str.contains(r"[ T]\d\d?:").all() or text.head(9).str.contains(r"^\d{6} ").any():
        for pattern, spelling in _COMPACT:
            text = text.str.replace(pattern, spelling)
    dates, times = text.str.replace(_TIME_OF_DAY, ""), text.str.extract(_TIME_OF_DAY, 0)
    date_texts, time_texts = dates.drop_nulls().unique(), times.drop_nulls().unique()
    clock = [spellings.time_of(time) for time in time_texts]
    seconds = _spread(times, time_texts, [seconds for seconds, _ in clock], pl.Int64())
    seconds = seconds.set(times.is_null(), 0)
    offset_s = _spread(times, time_texts, [offset for _, offset in clock], pl.Int64())
    days = [spellings.dates_of(date) for date in date_texts]
    readings = {
        order: _spread(dates, date_texts, [day[place] for day in days], pl.Date()).cast(TIME)
        + (seconds * 1_000_000).cast(pl.Duration("us"))
        for place, order in enumerate(ORDERS)
    }
    order = _Orders(table, column, cells, readings).settle(day_first, evenly_spaced, monthly)
    read = [date for date, day in zip(date_texts, days, strict=True) if any(day)]
    are_months = bool(read) and all(map(spellings.month_of, read))
    return Stamps(
        readings[order], offset_s if offset_s.count() else None, are_months, seconds.max() == DAY_S
    )


def _with_plain_months(text: pl.Series, monthly: bool) -> pl.Series:
    """Months that only the whole column explains."""
    if not text.head(200).str.contains(r"^\d{1,4}[-/.,]\d\d?$").any():
        return text
    # Among 2020.09 and 2020.11, 2020.1 is an October that has lost its zero as a number.
    has_two_digits = text.str.contains(r"^\d{4}[.,]\d\d$").any()
    if has_two_digits and not text.str.contains(r"^\d{4}[.,][2-9]$").any():
        has_october = text.str.contains(r"^\d{4}[.,]10$").any()
        return text if has_october else text.str.replace(r"^(\d{4})[.,]1$", "$1-10")
    # In 01/24 and 24-01, the year is the part that cannot be a month.
    pair = r"^(\d\d?)[-/.](\d\d)$"
    is_year = [(text.str.extract(pair, at).cast(pl.Int32) > 12).any() for at in (1, 2)]
    if not monthly or sum(is_year) != 1:
        return text
    year, month = (text.str.extract(pair, at) for at in ((1, 2) if is_year[0] else (2, 1)))
    return (full_year(year) + "-" + month).fill_null(text)


def full_year(year: pl.Series) -> pl.Series:
    is_recent = year.cast(pl.Int32, strict=False) < spellings.CENTURY_PIVOT
    full = ("20" + year).zip_with(is_recent.fill_null(False), "19" + year)
    return full.zip_with((year.str.len_chars() == 2).fill_null(False), year)


def _spread(
    cells: pl.Series, distinct: pl.Series, values: Sequence[object], kind: pl.DataType
) -> pl.Series:
    found = pl.Series(values, dtype=kind)
    return cells.replace_strict(distinct, found, default=None, return_dtype=kind).cast(kind)


def _from_typed(cells: pl.Series) -> Stamps:
    if not getattr(cells.dtype, "time_zone", None):
        return Stamps(cells.cast(TIME))
    local = cells.dt.replace_time_zone(None).cast(TIME)
    utc = cells.dt.convert_time_zone("UTC").dt.replace_time_zone(None).cast(TIME)
    return Stamps(local, (local - utc).dt.total_seconds())


def _from_iso(text: pl.Series) -> Stamps | None:
    """The common case, read at once."""
    lengths = text.str.len_bytes()
    if lengths.min() == lengths.max() == 25 and text.str.contains(r"[-+]\d\d:\d\d$").all():
        offsets, stamps = text.str.tail(6), _from_iso(text.str.head(19))
        distinct = offsets.drop_nulls().unique()
        sizes_s = [spellings.time_of(f"00:00{each}")[1] for each in distinct]
        # In 13:00:00-14:00 the end of the period looks like an offset.
        if stamps and len(distinct) <= 2 and None not in sizes_s:
            return Stamps(stamps.local, _spread(offsets, distinct, sizes_s, pl.Int64()))
    if lengths.min() != lengths.max() or lengths.min() not in (16, 19):
        return None
    for pattern in _ISO_FORMATS:
        if text.drop_nulls().head(1).str.to_datetime(pattern, strict=False).count():
            local = text.str.to_datetime(pattern, time_unit="us", strict=False, cache=False)
            is_sane = local.dt.year().is_between(spellings.FIRST_YEAR, spellings.LAST_YEAR).all()
            if is_sane and local.null_count() == text.null_count():
                return Stamps(local)
    return None


def _from_count(text: pl.Series) -> Stamps | None:
    """Excel's days, or Unix seconds or milliseconds."""
    sample = text.drop_nulls().head(200)
    if sample.str.contains(r"^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d$").mean() == 1:
        return None
    for pattern, per_s in (
        (r"^\d{5}([.,]\d+)?$", 0),
        (r"^1?\d{9}(\.\d+)?$", 1),
        (r"^1\d{12}$", 1000),
    ):
        if sample.str.contains(pattern).sum() > len(sample) / 2:
            count = as_floats(text)
            count = count.set(~text.str.contains(pattern).fill_null(True), None)
            if per_s:
                return Stamps(_from_seconds(count / per_s), (count * 0).cast(pl.Int64))
            days = count.set(~count.is_between(*EXCEL_DAYS).fill_null(True), None)
            seconds = (days - EXCEL_EPOCH_DAYS) * DAY_S
            # A day printed with five decimals is exact to a second only.
            minutes = (seconds / 60).round() * 60
            return Stamps(_from_seconds(minutes.zip_with((minutes - seconds).abs() < 4.5, seconds)))
    return None


def _from_seconds(seconds: pl.Series) -> pl.Series:
    return (seconds.round().cast(pl.Int64) * 1_000_000).cast(TIME)


@dataclass(frozen=True)
class _Orders:
    """The column as each order of day, month and year would read it."""

    table: Table
    column: int | None
    cells: pl.Series
    readings: dict[Order, pl.Series]

    def settle(self, habit: bool | None, evenly_spaced: bool, monthly: bool) -> Order:
        stated = self.table.options.day_first
        orders = self._fitting()
        if stated is not None and orders != ["ymd"]:
            return "dmy" if stated else "mdy"
        self._check_unmixed()
        if habit is not None and ("dmy" if habit else "mdy") in orders:
            return "dmy" if habit else "mdy"
        if monthly:
            orders = [o for o in orders if self._names_months(o)] or orders
        if not self._agree(orders) and evenly_spaced:
            orders = self._most_even(orders)
        if not self.cells.str.contains(r"^\d\d-").any():
            orders = [order for order in orders if order != "ymd"] or orders
        if self._agree(orders):
            return orders[0]
        first, second = (self.readings[order] for order in (orders[0], orders[-1]))
        row = (first.ne_missing(second)).arg_true()[0]
        problem = f"the date {shown(self.cells[row])} can be read in more than one order"
        remedy = _ORDER_REMEDY + " If the year comes first, write it in full." * ("ymd" in orders)
        raise self.table.error(problem, remedy, row % self.table.height, self.column)

    def _fitting(self) -> list[Order]:
        most = max(times.count() for times in self.readings.values())
        return [order for order in ORDERS if self.readings[order].count() == most]

    def _agree(self, orders: Sequence[Order]) -> bool:
        return all(self.readings[order].equals(self.readings[orders[0]]) for order in orders)

    def _check_unmixed(self) -> None:
        """A spreadsheet in the wrong locale swaps some dates and leaves the others."""
        day, month = self.readings["dmy"], self.readings["mdy"]
        only = [day.is_not_null() & month.is_null(), month.is_not_null() & day.is_null()]
        if all(rows.any() for rows in only) and self._fitting() != ["ymd"]:
            first, second = sorted(rows.arg_true()[0] for rows in only)
            raise self.table.error(
                f"{shown(self.cells[second])} and {shown(self.cells[first])} above it have day and "
                "month in different orders",
                f"Correct the dates. {_ORDER_REMEDY[:-1]} if only a few are wrong.",
                second % self.table.height,
                self.column,
            )

    def _names_months(self, order: Order) -> bool:
        days = self.readings[order].dt.date()
        return (days.dt.day() == 1).all() or (days == days.dt.month_end()).all()

    def _most_even(self, orders: list[Order]) -> list[Order]:
        """An order that leaves gaps many times the size of another's is not the writer's."""
        filled = {order: _filled_share(self.readings[order]) for order in orders}
        best = max(filled.values())
        even = [order for order in orders if best < 0.5 or filled[order] > best / 4]
        if len(even) == 1:
            first = {"dmy": "day", "mdy": "month", "ymd": "year"}[even[0]]
            self.table.note(f"Dates were read {first} first: only that gives an even time step.")
        return even


def _filled_share(times: pl.Series) -> float:
    """How much of their span the times fill at their usual step. Fewer than three show nothing."""
    steps = times.drop_nulls().unique().sort().diff().drop_nulls().dt.total_seconds()
    if len(steps) < 2:
        return 0.0
    usual = steps.mode().sort()[0]
    # Monthly records stand on the first of the month, if its day could also be a month.
    is_off_month = usual >= 28 * DAY_S and times.dt.day().is_between(2, 12).all()
    return 0.0 if usual > 31 * DAY_S or is_off_month else float(usual * len(steps) / steps.sum())
