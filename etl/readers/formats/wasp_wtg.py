"""Read WAsP's .wtg and WindFarmer's .trbx: XML with a power curve for each air density and mode.

The two use the same names. WAsP writes values as attributes, and WindFarmer as elements.
"""

import math
import re
from collections import Counter
from typing import TYPE_CHECKING

import polars as pl

from windyield.common.wording import power
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.curve_points import STANDARD_DENSITY_KG_M3, points_to_cut_out
from windyield.etl.reading import POWER_CURVES, Reading
from windyield.etl.words import name_key, quote

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_DENSITY = re.compile(r"(?i)(air )?density\W*[01][.,]\d+( ?kg/m\^?[3³])?|[01][.,]\d+ ?kg/m\^?[3³]")
_REMEDY = "Correct it, or save the file again from the program that made it."
# IEC 61400-12-1 treats active stall like pitch, since both hold the rated power in any air.
_IS_STALL = {"stall": True, "passivestall": True, "activestall": False, "pitch": False}
_DENSITIES_KG_M3 = (0.5, 1.7)
# A real rotor makes some hundreds of W/m². Kilowatts that are read as watts give less than one.
_LEAST_SPECIFIC_POWER_W_M2 = 5
_MAX_POWER_KW, _MAX_SPEED_MS, _MAX_THRUST = 100_000, 200, 3


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has a WindTurbineGenerator element."""
    # Without its zero bytes, UTF-16 looks like ASCII.
    return b"<WindTurbineGenerator" in source.head.replace(b"\0", b"")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read every performance table as a power and thrust curve, with the default table first."""
    turbine = _parse_xml(source, options)
    is_windfarmer = turbine.find(".//{*}PerformanceTableList") is not None
    reading = Reading(format=f"{'WindFarmer' if is_windfarmer else 'WAsP'} power curve")
    control = _text(turbine, "ControlSystem") or _text(turbine, "PowerControlType")
    is_stall = _IS_STALL.get(name_key(control))
    if is_stall:
        reading.notes.append("The turbine is stall-regulated: air density will scale its power.")
    elif control and is_stall is None:
        reading.notes.append(f"The power control {quote(control)} is not known: pitch was assumed.")
    rotor_m = _number(source, turbine, "RotorDiameter")
    curves = []
    # A second table for the same density is another mode, even if no comment says so.
    seen: Counter[tuple[str | None, float | None]] = Counter()
    for number, (table, parent) in enumerate(_performance_tables(turbine), start=1):
        density = _air_density_kg_m3(source, table)
        if not density:
            reading.notes.append(f"Table {number} gives no air density: 1.225 kg/m³ was assumed.")
        mode = _operating_mode(table, None if parent is turbine else parent)
        seen[mode, density] += 1
        if seen[mode, density] > 1:
            mode = f"{mode or 'Unnamed mode'} ({seen[mode, density]})"
        curve = _curve_points(source, table, parent, reading.notes).with_columns(
            curve_id=pl.lit(source.stem()),
            table_no=number,
            description=pl.lit(_text(turbine, "Description") or _text(turbine, "Name") or None),
            mode=pl.lit(mode),
            rotor_diameter_m=rotor_m,
            air_density_kg_m3=density or STANDARD_DENSITY_KG_M3,
            is_stall_regulated=is_stall,
        )
        curves.append(curve.cast(pl.Schema(POWER_CURVES)).select(*POWER_CURVES))
    if not curves:
        raise source.error("this turbine file has no performance table", _REMEDY)
    reading.power_curves = pl.concat(curves)
    _check_watts(source, max(reading.power_curves["power_kw"]), rotor_m)
    return reading


def _parse_xml(source: Source, options: ReadOptions) -> "Element":
    """Parse the XML with entities forbidden, detecting the encoding if the declared one fails."""
    from defusedxml import DefusedXmlException, ElementTree

    try:
        try:
            return ElementTree.fromstring(source.read_bytes())
        except ElementTree.ParseError:
            # A text editor may have changed the encoding without updating the declaration.
            text = decode(source.read_bytes(), source.name, options.encoding)
            return ElementTree.fromstring(re.sub(r"<\?xml.*?\?>", "", text, count=1))
    except DefusedXmlException as error:
        raise source.error("XML entities are not allowed", _REMEDY) from error
    except ElementTree.ParseError as error:
        line = error.position[0]
        raise source.error("the XML is damaged or cut off", _REMEDY, line=line) from error
    except (LookupError, ValueError) as error:
        raise source.error("the XML has an unknown encoding", _REMEDY) from error


def _performance_tables(turbine: "Element") -> list[tuple["Element", "Element"]]:
    """Return each table with its TurbineMode, or else with the turbine. The default comes first."""
    tables = [
        (table, parent)
        for parent in turbine.findall(".//{*}TurbineMode") or [turbine]
        for table in parent.iterfind(".//{*}PerformanceTable")
    ]
    return sorted(
        tables,
        key=lambda pair: (
            _text(pair[1], "IsNormalMode").lower() != "true",
            _text(pair[0], "IsDefault").lower() != "true",
        ),
    )


def _air_density_kg_m3(source: Source, table: "Element") -> float | None:
    """Return a table's air density, or None or 0 if it has none. An impossible one is refused."""
    density, (low, high) = _number(source, table, "AirDensity"), _DENSITIES_KG_M3
    if density and not low <= density <= high:
        problem = f"AirDensity is {density:g}, and not between {low} and {high} kg/m³"
        raise source.error(problem, _REMEDY)
    return density


def _operating_mode(table: "Element", mode: "Element | None") -> str | None:
    """Return the name of a table's mode, or else its comment, without any air density in it."""
    name = "" if mode is None else _text(mode, "Name")
    name = name or _text(table, "NoiseMode") or table.findtext("{*}Comments") or ""
    return " ".join(_DENSITY.sub("", name).split()).strip(" ,;:-") or None


def _curve_points(
    source: Source, table: "Element", parent: "Element", notes: list[str]
) -> pl.DataFrame:
    """Return a performance table's power in kW and thrust coefficient, up to the cut-out."""
    points, thrusts = [], {}
    for point in table.iterfind(".//{*}DataPoint"):
        speed_ms, power_w = (_number(source, point, key) for key in ("WindSpeed", "PowerOutput"))
        if speed_ms is None or power_w is None:
            raise source.error("a DataPoint lacks its WindSpeed or PowerOutput", _REMEDY)
        if speed_ms > _MAX_SPEED_MS or abs(power_w) > 1000 * _MAX_POWER_KW:
            raise source.error(f"no turbine makes {power_w:g} W at {speed_ms:g} m/s", _REMEDY)
        points.append((speed_ms, power_w / 1000))
        if (thrust := _number(source, point, "ThrustCoEfficient")) is not None:
            thrusts[speed_ms] = thrust if power_w > 0 else min(max(thrust, 0), _MAX_THRUST)
    if not all(0 <= thrust <= _MAX_THRUST for thrust in thrusts.values()):
        notes.append(f"A table's thrust was left out: it is not between 0 and {_MAX_THRUST}.")
        thrusts = {}
    strategies = table.findall(".//{*}StartStopStrategy") or parent.findall("{*}StartStopStrategy")
    cut_out_ms = _number(source, strategies[0], "HighSpeedCutOut") if strategies else None
    return points_to_cut_out(source, points, cut_out_ms, thrusts)


def _check_watts(source: Source, top_kw: float, rotor_m: float | None) -> None:
    """Refuse a curve that is far too weak for its rotor, as one typed in kW is."""
    if rotor_m and 1000 * top_kw < _LEAST_SPECIFIC_POWER_W_M2 * math.pi / 4 * rotor_m * rotor_m:
        problem = f"its highest power, {power(top_kw)}, is too low for a rotor of {rotor_m:g} m"
        raise source.error(problem, "Give PowerOutput in W, and RotorDiameter in m.")


def _text(element: "Element", key: str) -> str:
    """Return a value from an attribute, a child element or the PowerCurveInfo, or else ""."""
    places = (f"{{*}}{key}", f"{{*}}PowerCurveInfo/{{*}}{key}")
    return next(filter(None, (element.get(key), *map(element.findtext, places))), "").strip()


def _number(source: Source, element: "Element", key: str) -> float | None:
    """Parse a finite number, or return None if it is absent or empty."""
    if not (text := _text(element, key)):
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise source.error(f"{key} is {quote(text)}, which is no number", _REMEDY)
    return value
