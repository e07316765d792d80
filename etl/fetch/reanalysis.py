"""Keep the reanalysis data for a point up to date, requesting only missing and provisional days.

The downloaded files are the only state. A file's name gives the days that it covers and the day it
was fetched, and its values show any gaps.
"""

import json
import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from pathlib import Path

from windyield.common.wording import count, listed
from windyield.etl.fetch.client import Client, TransientError, check_is_data
from windyield.etl.fetch.endpoint import FetchError
from windyield.etl.fetch.folder import PARTIAL_FILE, store_download, stored_downloads
from windyield.etl.fetch.services import Hours, Service

log = logging.getLogger("windyield")

# Both services replace their newest values within about three months.
PROVISIONAL_PERIOD = timedelta(days=120)
MAX_REPLY_BYTES = 50_000_000
_DAY = timedelta(days=1)
_MISSING_VALUE = re.compile(rb'null|\d": ?-999')
_FILE_NAME = re.compile(r"(\d{4}-\d\d-\d\d)_to_(\d{4}-\d\d-\d\d)_fetched_(\d{4}-\d\d-\d\d)\.json")


@dataclass(frozen=True)
class Point:
    """The position to download, the service to ask, and the first day wanted."""

    service: Service
    lat: float
    lon: float
    start: date


@dataclass(frozen=True)
class GapWarning:
    """A warning that the service has no wind for some days inside the record.

    Unlike a FetchError, it does not stop the monthly job.
    """

    message: str


def update(client: Client, point: Point, folder: Path, today: date) -> Iterator[Path | GapWarning]:
    """Download missing and provisional days, and yield the path of each new file.

    Requests run oldest first and cover at most one calendar year. Gaps inside the record are
    yielded last, as a warning. Missing data at the end of a request raises FetchError if it is too
    old to be provisional and no later days are stored.
    """
    final = {
        day
        for path in stored_downloads(folder)
        for day in _final_days(path.name) - _incomplete_days(point, path)
    }
    wanted = [day for day in _date_range(point.start, today - _DAY) if day not in final]
    trailing_gaps = []
    inner_gap_days: list[date] = []
    for first, last in _consecutive_runs(wanted):
        body, hours = client.retrying(partial(_request_days, client, point, first, last))
        complete = _complete_days(hours, first, last)
        complete_to = complete[-1] if complete else first - _DAY
        if complete_to < last < max(final, default=first):
            inner_gap_days += _date_range(complete_to + _DAY, last)
        elif complete_to < min(last, today - PROVISIONAL_PERIOD):
            trailing_gaps.append(f"{complete_to + _DAY} to {last}")
        inner_gap_days += sorted(set(_date_range(first, complete_to)).difference(complete))
        if not complete:
            continue
        name = f"{complete[0]}_to_{complete_to}_fetched_{today}.json"
        if (
            _final_days(name)
            or not hours.items() <= _stored_hours(point, folder, first, last).items()
        ):
            (folder / PARTIAL_FILE).write_bytes(body)
            yield store_download(folder, name)
    if inner_gap_days:
        spans = listed(
            [f"{first} to {last}" for first, last in _consecutive_runs(sorted(inner_gap_days))][:5]
        )
        yield GapWarning(
            f"The service lacks hours of {count(len(inner_gap_days), 'day')}, among them {spans}. "
            "The next fetch asks again."
        )
    if trailing_gaps:
        raise FetchError(
            f"The service gave no wind for {', '.join(trailing_gaps)}. The next fetch asks again."
        )


def _request_days(client: Client, point: Point, first: date, last: date) -> tuple[bytes, Hours]:
    """Request a range of days, and return the response body and its hourly values."""
    with client.get(point.service.query(point.lat, point.lon, first, last), {}) as response:
        body = b"".join(client.chunks(response, MAX_REPLY_BYTES))
    check_is_data(body)
    return body, _parse_hours(point, body)


def _parse_hours(point: Point, body: bytes) -> Hours:
    """Parse a response body into hourly values."""
    try:
        return point.service.hours(json.loads(body))
    except (ValueError, LookupError, TypeError, RecursionError):
        raise TransientError("The reply is cut off, or is not the service's hourly data.") from None


def _stored_hours(point: Point, folder: Path, first: date, last: date) -> Hours:
    """Return the newest stored values from the files that overlap a range of days."""
    hours: Hours = {}
    for path in stored_downloads(folder):
        dates = _dates_in_name(path.name)
        if dates and dates[0] <= last and dates[1] >= first:
            hours |= _hours_in_file(point, path)
    return hours


def _hours_in_file(point: Point, path: Path) -> Hours:
    """Return a stored file's hourly values. A damaged file gives none, and a warning."""
    try:
        return _parse_hours(point, path.read_bytes())
    except TransientError:
        log.warning("The download %s is damaged, so its values were ignored. Delete it.", path)
        return {}


def _dates_in_name(name: str) -> list[date]:
    """Return the first day, last day and fetch day in a file's name, or [] for other names."""
    match = _FILE_NAME.fullmatch(name)
    return [date.fromisoformat(text) for text in match.groups()] if match else []


def _final_days(name: str) -> set[date]:
    """Return the days in a file's name that were no longer provisional when it was fetched."""
    dates = _dates_in_name(name)
    return set(_date_range(dates[0], min(dates[1], dates[2] - PROVISIONAL_PERIOD)) if dates else ())


def _complete_days(hours: Hours, first: date, last: date) -> list[date]:
    """Return the days in a range that have a wind speed for all 24 hours."""
    counts = Counter(hour[:8] for hour, values in hours.items() if values[0] is not None)
    return [day for day in _date_range(first, last) if counts[f"{day:%Y%m%d}"] == 24]


def _incomplete_days(point: Point, path: Path) -> set[date]:
    """Return the days that a file's name covers but for which some hours have no wind speed."""
    dates, body = _dates_in_name(path.name), path.read_bytes()
    # Parsing every year of every source would take most of a fetch.
    if not dates or not _MISSING_VALUE.search(body):
        return set()
    hours = _hours_in_file(point, path)
    return set(_date_range(dates[0], dates[1])).difference(
        _complete_days(hours, dates[0], dates[1])
    )


def _date_range(first: date, last: date) -> list[date]:
    """Return every day from `first` to `last`, inclusive."""
    return [first + _DAY * offset for offset in range((last - first).days + 1)]


def _consecutive_runs(days: list[date]) -> Iterator[tuple[date, date]]:
    """Yield the first and last day of each run of consecutive days within a calendar year."""
    for _, run in groupby(enumerate(days), lambda item: (item[1].year, item[1] - _DAY * item[0])):
        span = [day for _, day in run]
        yield span[0], span[-1]
