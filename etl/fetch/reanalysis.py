"""Keeps a point of a reanalysis up to date, asking only for missing and provisional days.

A reply's name says which days it holds and when it came, and its values where it has holes, so
the files are the only state.
"""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from pathlib import Path

from windyield.common.wording import count, listed
from windyield.etl.fetch.client import Client, PassingError, check_is_data
from windyield.etl.fetch.endpoint import FetchError
from windyield.etl.fetch.folder import PARTIAL, keep_partial, replies
from windyield.etl.fetch.services import Hours, Service

# Both services replace their newest values within about three months.
PROVISIONAL = timedelta(days=120)
MAX_REPLY_BYTES = 50_000_000
_DAY = timedelta(days=1)
_MISSING_VALUE = re.compile(rb'null|\d": ?-999')
_NAME = re.compile(r"(\d{4}-\d\d-\d\d)_to_(\d{4}-\d\d-\d\d)_fetched_(\d{4}-\d\d-\d\d)\.json")


@dataclass(frozen=True)
class Point:
    service: Service
    lat: float
    lon: float
    start: date


@dataclass(frozen=True)
class Hole:
    """Days inside the record that the service has no wind for. They stop no monthly job."""

    message: str


def update(client: Client, point: Point, folder: Path, today: date) -> Iterator[Path | Hole]:
    """Fetch at most a year a request, oldest first, and yield each reply once it is kept."""
    final = {
        day for path in replies(folder) for day in _final_days(path.name) - _holes(point, path)
    }
    wanted = [day for day in _days(point.start, today - _DAY) if day not in final]
    gaps = []
    holes: list[date] = []
    for first, last in _spans(wanted):
        body, hours = client.retrying(partial(_ask, client, point, first, last))
        whole = _whole_days(hours, first, last)
        held_to = whole[-1] if whole else first - _DAY
        if held_to < last < max(final, default=first):
            holes += _days(held_to + _DAY, last)
        elif held_to < min(last, today - PROVISIONAL):
            gaps.append(f"{held_to + _DAY} to {last}")
        holes += sorted(set(_days(first, held_to)).difference(whole))
        if not whole:
            continue
        name = f"{whole[0]}_to_{held_to}_fetched_{today}.json"
        if _final_days(name) or not hours.items() <= _held(point, folder, first, last).items():
            (folder / PARTIAL).write_bytes(body)
            yield keep_partial(folder, name)
    if holes:
        spans = listed([f"{first} to {last}" for first, last in _spans(sorted(holes))][:5])
        yield Hole(
            f"The service lacks hours of {count(len(holes), 'day')}, among them {spans}. "
            "The next fetch asks again."
        )
    if gaps:
        raise FetchError(
            f"The service gave no wind for {', '.join(gaps)}. The next fetch asks again."
        )


def _ask(client: Client, point: Point, first: date, last: date) -> tuple[bytes, Hours]:
    with client.get(point.service.query(point.lat, point.lon, first, last), {}) as response:
        body = b"".join(client.chunks(response, MAX_REPLY_BYTES))
    check_is_data(body)
    return body, _hours(point, body)


def _hours(point: Point, body: bytes) -> Hours:
    try:
        return point.service.hours(json.loads(body))
    except (ValueError, LookupError, TypeError, RecursionError):
        raise PassingError("The reply is cut off, or is not the service's hourly data.") from None


def _held(point: Point, folder: Path, first: date, last: date) -> Hours:
    """The newest values that the kept replies have for these days."""
    hours: Hours = {}
    for path in replies(folder):
        dates = _dates(path.name)
        if dates and dates[0] <= last and dates[1] >= first:
            with suppress(PassingError):
                hours |= _hours(point, path.read_bytes())
    return hours


def _dates(name: str) -> list[date]:
    """First day, last day and the day of the fetch; nothing for a file from elsewhere."""
    found = _NAME.fullmatch(name)
    return [date.fromisoformat(text) for text in found.groups()] if found else []


def _final_days(name: str) -> set[date]:
    dates = _dates(name)
    return set(_days(dates[0], min(dates[1], dates[2] - PROVISIONAL)) if dates else ())


def _whole_days(hours: Hours, first: date, last: date) -> list[date]:
    counts = Counter(hour[:8] for hour, values in hours.items() if values[0] is not None)
    return [day for day in _days(first, last) if counts[f"{day:%Y%m%d}"] == 24]


def _holes(point: Point, path: Path) -> set[date]:
    """The days that a reply's name claims and its values lack."""
    dates, body = _dates(path.name), path.read_bytes()
    # Parsing every year of every source would take most of a fetch.
    if not dates or not _MISSING_VALUE.search(body):
        return set()
    hours: Hours = {}
    with suppress(PassingError):
        hours = _hours(point, body)
    return set(_days(dates[0], dates[1])).difference(_whole_days(hours, dates[0], dates[1]))


def _days(first: date, last: date) -> list[date]:
    return [first + _DAY * offset for offset in range((last - first).days + 1)]


def _spans(days: list[date]) -> Iterator[tuple[date, date]]:
    """First and last of each unbroken run of days within a calendar year."""
    for _, run in groupby(enumerate(days), lambda item: (item[1].year, item[1] - _DAY * item[0])):
        span = [day for _, day in run]
        yield span[0], span[-1]
