"""Parse the dates that options such as `--from` and `--to` take."""

import re
from datetime import UTC, date, datetime, timedelta

from windyield.common.errors import UsageError

DateInput = str | date | datetime | None
EARLIEST, LATEST = datetime(1000, 1, 1), datetime(9000, 1, 1)
# A period in UTC, which includes its start and excludes its end.
Bounds = tuple[datetime, datetime]
ALL_TIME = (EARLIEST, LATEST)


def parse_bounds(first: DateInput, last: DateInput) -> Bounds:
    """Return the period from the start of `first` to the end of `last`.

    A year, a month or a day counts whole. None leaves that end open.
    """
    start = EARLIEST if first is None else _parse_period(first)[0]
    until = LATEST if last is None else _parse_period(last)[1]
    if start >= until:
        raise UsageError(f"The period ends ({last}) before it starts ({first}).")
    return start, until


def first_of_month(when: str | date) -> date:
    """Return the first day of the month in which a year, month or date starts."""
    return _parse_period(when)[0].date().replace(day=1)


def _parse_period(when: str | date) -> tuple[datetime, datetime]:
    """Return the start and the exclusive end, in UTC, of a year, a month, a day or a moment."""
    text = when.strip() if isinstance(when, str) else when.isoformat()
    try:
        if re.fullmatch(r"\d{4}", text):
            return datetime(int(text), 1, 1), datetime(int(text) + 1, 1, 1)
        if match := re.fullmatch(r"(\d{4})-?(\d{2})", text):
            start = datetime(int(match[1]), int(match[2]), 1)
            return start, (start + timedelta(days=31)).replace(day=1)
        start = datetime.fromisoformat(text)
    except ValueError:
        raise UsageError(
            f"{text!r} is not a date. Write 2020, 2020-03, 2020-03-15 or 2020-03-15T12:00."
        ) from None
    if start.tzinfo:
        start = start.astimezone(UTC).replace(tzinfo=None)
    return start, start + (timedelta(days=1) if len(text) <= 10 else timedelta(microseconds=1))
