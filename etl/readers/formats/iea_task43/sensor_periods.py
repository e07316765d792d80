"""Split a measurement point's history into periods with one logger setup, sensor and mounting."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Any

from windyield.etl.cells.units import known_unit
from windyield.etl.columns.measures import with_statistic
from windyield.etl.reading import Quantity

JsonObject = dict[str, Any]
_QUANTITIES: dict[str, Quantity] = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "motion_corrected_wind_speed": "speed",
    "motion_corrected_wind_direction": "direction",
    "wind_speed_turbulence": "turbulence",
    "air_temperature": "temperature",
    "temperature": "temperature",
    "air_pressure": "pressure",
    "pressure": "pressure",
    "relative_humidity": "humidity",
    "air_density": "density",
}
_HISTORIES = ("logger_measurement_config", "sensor", "mounting_arrangement")


@dataclass(frozen=True, kw_only=True)
class SensorPeriod:
    """A period in which a measurement point's logger settings, sensor and mounting are constant.

    The true value is `gain` × the logged value + `shift`. If the two differ, `mismatch` explains
    why. Times are on the logger's clock, and None is an open end.
    """

    point: str
    quantity: Quantity | None
    height_m: float | None
    boom_deg: float | None
    config: JsonObject
    from_local: datetime | None
    until_local: datetime | None
    gain: float = 1.0
    shift: float = 0.0
    mismatch: str = ""
    is_motion_corrected: bool = False


def sorted_items(node: JsonObject, key: str) -> list[JsonObject]:
    """Return the list under `key`, sorted oldest first. A missing or null list is empty."""
    return sorted(node.get(key) or [], key=lambda item: item.get("date_from") or "")


def optional_float(value: Any) -> float | None:
    """Convert a JSON value to a float, leaving null as None."""
    return None if value is None else float(value)


def _local_time(item: JsonObject, key: str) -> datetime | None:
    """Parse the timestamp under `key`, ignoring any UTC offset. Return None if there is none."""
    return datetime.fromisoformat(item[key]).replace(tzinfo=None) if item.get(key) else None


def _item_in_force(items: list[JsonObject], time: datetime | None) -> JsonObject:
    """Return the last item that had begun by `time`, or else the first."""
    begun = [item for item in items if time and (_local_time(item, "date_from") or time) <= time]
    return begun[-1] if begun else next(iter(items), {})


def sensor_periods(location: JsonObject) -> list[SensorPeriod]:
    """Return the periods of all the measurement points at a location."""
    return [
        period
        for point in sorted_items(location, "measurement_point")
        for period in _point_periods(point)
    ]


def uncorrected_points(periods: list[SensorPeriod]) -> set[str]:
    """Return the points of raw wind that the station also has corrected for its buoy's motion."""
    corrected = {(each.quantity, each.height_m) for each in periods if each.is_motion_corrected}
    return {
        each.point
        for each in periods
        if not each.is_motion_corrected and (each.quantity, each.height_m) in corrected
    }


def _point_periods(point: JsonObject) -> Iterator[SensorPeriod]:
    """Yield one measurement point's periods, split wherever its setup changes."""
    configs, sensors, mountings = (sorted_items(point, key) for key in _HISTORIES)
    name, kind = str(point["name"]), point.get("measurement_type_id", "")
    quantity = _QUANTITIES.get(kind)
    configs = configs or [{"column_name": [{"column_name": name, "statistic_type_id": "avg"}]}]
    # The height in a logger's settings is often out of date, so use it only if it changes.
    is_moved = len({item.get("height_m") for item in configs} - {None}) > 1
    for config, following in pairwise([*configs, {}]):
        first, until = (
            _local_time(config, "date_from"),
            _local_time(config, "date_to") or _local_time(following, "date_from"),
        )
        changes = {_local_time(item, "date_from") for item in (*sensors, *mountings)}
        inside = sorted(
            t for t in changes if t and (first or datetime.min) < t < (until or datetime.max)
        )
        for start, end in pairwise([first, *inside, until]):
            mounting = _item_in_force(mountings, start)
            boom_deg = optional_float(mounting.get("boom_orientation_deg"))
            height_m = optional_float(
                (is_moved and config.get("height_m")) or point.get("height_m")
            )
            gain, shift, mismatch = _correction(
                quantity, config, _item_in_force(sensors, start), mounting, start
            )
            since = f" from {start:%Y-%m-%d}" if start else ""
            yield SensorPeriod(
                point=name,
                quantity=quantity,
                height_m=height_m,
                boom_deg=boom_deg and boom_deg % 360,
                config=config,
                from_local=start,
                until_local=end,
                gain=gain,
                shift=shift,
                mismatch=mismatch and f"{name}{since}: {mismatch}.",
                is_motion_corrected=bool(quantity and kind.startswith("motion_corrected")),
            )


def _correction(
    quantity: Quantity | None,
    config: JsonObject,
    sensor: JsonObject,
    mounting: JsonObject,
    start: datetime | None,
) -> tuple[float, float, str]:
    """Return the gain and shift that correct the logged values, and the reason for them.

    A vane is corrected if the logger's offset differs from the dead band's orientation. An
    anemometer is corrected if the logger's slope or offset differs from the calibration's.
    """
    slope, offset = optional_float(config.get("slope")), optional_float(config.get("offset"))
    dead_band_deg = optional_float(mounting.get("vane_dead_band_orientation_deg"))
    turn_deg = 0.0 if dead_band_deg is None or offset is None else (dead_band_deg - offset) % 360
    if quantity == "direction" and turn_deg:
        return (
            1.0,
            turn_deg,
            f"the vane's dead band is at {dead_band_deg:g}°, and the logger's offset is "
            f"{offset:g}°",
        )
    calibrations = sorted(
        (item for item in sorted_items(sensor, "calibration") if item.get("slope")),
        key=lambda item: item.get("date_of_calibration") or "",
    )
    if quantity == "speed" and slope and calibrations:
        # Prefer a calibration from before the period. A later one only shows the cup's wear.
        before = [
            c
            for c in calibrations
            if start and (_local_time(c, "date_of_calibration") or start) <= start
        ]
        chosen = before[-1] if before else calibrations[0]
        true_slope, true_offset, offset = (
            float(chosen["slope"]),
            float(chosen.get("offset") or 0),
            offset or 0.0,
        )
        if not (
            math.isclose(slope, true_slope, rel_tol=1e-3) and abs(offset - true_offset) < 0.005
        ):
            gain = true_slope / slope
            return (
                gain,
                true_offset - gain * offset,
                f"the logger's slope and offset are {slope:g} and {offset:g}, and the "
                f"calibration's {true_slope:g} and {true_offset:g}",
            )
    return 1.0, 0.0, ""


def _logged_columns(period: SensorPeriod) -> Iterator[tuple[str, str]]:
    """Yield the header and statistic of each logger column that is not marked as ignored."""
    for item in sorted_items(period.config, "column_name"):
        if not item.get("is_ignored"):
            yield str(item["column_name"]), str(item["statistic_type_id"])


def _unit(period: SensorPeriod, quantity: Quantity) -> str | None:
    """Return the unit of a period's column. An unknown one is kept, so that loading asks for it."""
    stated = str(period.config.get("measurement_units_id") or "").strip("- ")
    # The turbulence of an anemometer is listed under the unit of its speed.
    is_own = quantity != "turbulence" or period.quantity == "turbulence"
    return known_unit(stated, quantity) or (stated if stated and is_own else None)


def column_rows(periods: list[SensorPeriod]) -> Iterator[dict[str, Any]]:
    """Yield a row of `LOGGER_COLUMNS` for each logger column and period.

    A column whose meaning never changes keeps its header as the channel name, and applies at all
    times. Other channels are named after their measurement point.
    """
    meanings, headers, heights_m = defaultdict(set), defaultdict(set), defaultdict(set)
    for period in periods:
        heights_m[period.point].add(period.height_m)
        for header, statistic in _logged_columns(period):
            meanings[header].add((period.point, period.height_m, statistic))
            headers[period.point, period.height_m, statistic].add(header)

    def channel_name(period: SensorPeriod, header: str, statistic: str) -> str:
        if len(meanings[header]) == len(headers[period.point, period.height_m, statistic]) == 1:
            return header
        height = f"_{period.height_m or 0:g}m" if len(heights_m[period.point]) > 1 else ""
        return period.point + height + ("" if statistic == "avg" else f"_{statistic}")

    rows = defaultdict(list)
    for period in periods:
        means = [
            channel_name(period, *column)
            for column in _logged_columns(period)
            if column[1] == "avg"
        ]
        for header, statistic in _logged_columns(period):
            quantity = (
                "turbulence"
                if statistic == "ti" and period.quantity
                else with_statistic(period.quantity, {"sd": "std"}.get(statistic, statistic))
            )
            is_deviation, is_turbulence = statistic == "sd", quantity == "turbulence"
            rows[header].append(
                {
                    "header": header,
                    "channel": channel_name(period, header, statistic),
                    "quantity": quantity,
                    "unit": quantity and _unit(period, quantity),
                    "height_m": period.height_m,
                    "boom_deg": period.boom_deg,
                    "sensor": None if statistic == "avg" else next(iter(means), None),
                    "from_local": period.from_local,
                    "until_local": period.until_local,
                    "gain": 1.0 if is_turbulence else period.gain,
                    "shift": 0.0 if is_turbulence or is_deviation else period.shift,
                }
            )
    for history in rows.values():
        history.sort(key=lambda row: row["from_local"] or datetime.min)
        # Dates in a description are approximate, so extend each period to the start of the next.
        starts = [None, *(row["from_local"] for row in history[1:]), None]
        has_one_meaning = (
            len({row["channel"] for row in history}) == 1
            and history[0]["channel"] == history[0]["header"]
        )
        for row, (start, end) in zip(history, pairwise(starts), strict=True):
            yield row | {"from_local": start, "until_local": end} if has_one_meaning else row
