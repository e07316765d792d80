"""Cuts a measurement point's history into spells with one logger setting, sensor and mounting."""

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

Node = dict[str, Any]
_QUANTITIES: dict[str, Quantity] = {
    "wind_speed": "speed",
    "wind_direction": "direction",
    "wind_speed_turbulence": "turbulence",
    "air_temperature": "temperature",
    "temperature": "temperature",
    "air_pressure": "pressure",
    "pressure": "pressure",
    "relative_humidity": "humidity",
    "air_density": "density",
}
_HISTORIES = ("logger_measurement_config", "sensor", "mounting_arrangement")


@dataclass(frozen=True)
class Spell:
    """A true value is `gain` × the logged one + `shift`. `fault` says why, where they differ."""

    point: str
    quantity: Quantity | None
    height_m: float | None
    boom_deg: float | None
    config: Node
    from_local: datetime | None
    until_local: datetime | None
    gain: float = 1.0
    shift: float = 0.0
    fault: str = ""


def items_of(node: Node, key: str) -> list[Node]:
    """A list that may be null, oldest first."""
    return sorted(node.get(key) or [], key=lambda item: item.get("date_from") or "")


def number_of(value: Any) -> float | None:
    return None if value is None else float(value)


def _time(item: Node, key: str) -> datetime | None:
    return datetime.fromisoformat(item[key]).replace(tzinfo=None) if item.get(key) else None


def _at(items: list[Node], time: datetime | None) -> Node:
    """The last that had begun by then, or else the first."""
    begun = [each for each in items if time and (_time(each, "date_from") or time) <= time]
    return begun[-1] if begun else next(iter(items), {})


def spells_of(location: Node) -> list[Spell]:
    return [spell for point in items_of(location, "measurement_point") for spell in _spells(point)]


def _spells(point: Node) -> Iterator[Spell]:
    configs, sensors, mountings = (items_of(point, key) for key in _HISTORIES)
    name, quantity = str(point["name"]), _QUANTITIES.get(point.get("measurement_type_id", ""))
    configs = configs or [{"column_name": [{"column_name": name, "statistic_type_id": "avg"}]}]
    # A logger's own note of the height is often stale, so it counts only where it changes.
    is_moved = len({each.get("height_m") for each in configs} - {None}) > 1
    for config, following in pairwise([*configs, {}]):
        first, until = (
            _time(config, "date_from"),
            _time(config, "date_to") or _time(following, "date_from"),
        )
        changes = {_time(each, "date_from") for each in (*sensors, *mountings)}
        inside = sorted(
            t for t in changes if t and (first or datetime.min) < t < (until or datetime.max)
        )
        for start, end in pairwise([first, *inside, until]):
            mounting = _at(mountings, start)
            boom_deg = number_of(mounting.get("boom_orientation_deg"))
            height_m = number_of((is_moved and config.get("height_m")) or point.get("height_m"))
            gain, shift, fault = _correction(quantity, config, _at(sensors, start), mounting, start)
            since = f" from {start:%Y-%m-%d}" if start else ""
            yield Spell(
                name,
                quantity,
                height_m,
                boom_deg and boom_deg % 360,
                config,
                start,
                end,
                gain,
                shift,
                fault and f"{name}{since}: {fault}.",
            )


def _correction(
    quantity: Quantity | None, config: Node, sensor: Node, mounting: Node, start: datetime | None
) -> tuple[float, float, str]:
    slope, offset = number_of(config.get("slope")), number_of(config.get("offset"))
    dead_band_deg = number_of(mounting.get("vane_dead_band_orientation_deg"))
    turn_deg = 0.0 if dead_band_deg is None or offset is None else (dead_band_deg - offset) % 360
    if quantity == "direction" and turn_deg:
        return (
            1.0,
            turn_deg,
            f"the vane's dead band is at {dead_band_deg:g}°, and the logger's offset is "
            f"{offset:g}°",
        )
    calibrations = sorted(
        (each for each in items_of(sensor, "calibration") if each.get("slope")),
        key=lambda each: each.get("date_of_calibration") or "",
    )
    if quantity == "speed" and slope and calibrations:
        # One made after the cup came down shows its wear, and is not what it was logged by.
        before = [
            c for c in calibrations if start and (_time(c, "date_of_calibration") or start) <= start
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


def _columns(spell: Spell) -> Iterator[tuple[str, str]]:
    for each in items_of(spell.config, "column_name"):
        if not each.get("is_ignored"):
            yield str(each["column_name"]), str(each["statistic_type_id"])


def column_rows(spells: list[Spell]) -> Iterator[dict[str, Any]]:
    """Rows of `LOGGER_COLUMNS`. A column that always is one thing keeps its name, at all times."""
    meanings, headers, heights_m = defaultdict(set), defaultdict(set), defaultdict(set)
    for spell in spells:
        heights_m[spell.point].add(spell.height_m)
        for header, statistic in _columns(spell):
            meanings[header].add((spell.point, spell.height_m, statistic))
            headers[spell.point, spell.height_m, statistic].add(header)

    def channel(spell: Spell, header: str, statistic: str) -> str:
        if len(meanings[header]) == len(headers[spell.point, spell.height_m, statistic]) == 1:
            return header
        height = f"_{spell.height_m or 0:g}m" * (len(heights_m[spell.point]) > 1)
        return spell.point + height + f"_{statistic}" * (statistic != "avg")

    rows = defaultdict(list)
    for spell in spells:
        means = [channel(spell, *column) for column in _columns(spell) if column[1] == "avg"]
        for header, statistic in _columns(spell):
            quantity = (
                "turbulence"
                if statistic == "ti"
                else with_statistic(spell.quantity, {"sd": "std"}.get(statistic, statistic))
            )
            is_spread, is_ratio = statistic == "sd", quantity == "turbulence"
            rows[header].append(
                {
                    "header": header,
                    "channel": channel(spell, header, statistic),
                    "quantity": quantity,
                    "unit": quantity
                    and known_unit(spell.config.get("measurement_units_id"), quantity),
                    "height_m": spell.height_m,
                    "boom_deg": spell.boom_deg,
                    "sensor": None if statistic == "avg" else next(iter(means), None),
                    "from_local": spell.from_local,
                    "until_local": spell.until_local,
                    "gain": 1.0 if is_ratio else spell.gain,
                    "shift": 0.0 if is_ratio or is_spread else spell.shift,
                }
            )
    for history in rows.values():
        history.sort(key=lambda row: row["from_local"] or datetime.min)
        # Dates in a description are rough. Records outside them go to the nearest spell before.
        starts = [None, *(row["from_local"] for row in history[1:]), None]
        is_settled = (
            len({row["channel"] for row in history}) == 1
            and history[0]["channel"] == history[0]["header"]
        )
        for row, (start, end) in zip(history, pairwise(starts), strict=True):
            yield row | {"from_local": start, "until_local": end} if is_settled else row
