"""Read WAsP's .wtg turbine file: XML with a power curve for each air density and noise mode."""

import re
from collections import Counter
from typing import TYPE_CHECKING

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.curve_points import STANDARD_DENSITY_KG_M3, points_to_cut_out
from windyield.etl.reading import POWER_CURVES, Reading

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_DENSITY = re.compile(r"(?i)(air )?density\W*[01][.,]\d+( ?kg/m\^?[3³])?|[01][.,]\d+ ?kg/m\^?[3³]")


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has a WindTurbineGenerator element."""
    # Without its zero bytes, UTF-16 looks like ASCII.
    return b"<WindTurbineGenerator" in source.head.replace(b"\0", b"")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read every performance table as a power and thrust curve."""
    turbine = _parse_xml(source, options)
    reading = Reading(format="WAsP power curve")
    tables = []
    # A second table for the same density is another mode, even if no comment says so.
    seen: Counter[tuple[str | None, float | None]] = Counter()
    for number, table in enumerate(turbine.iterfind(".//{*}PerformanceTable"), start=1):
        density = _number_attribute(source, table, "AirDensity")
        if not density:
            reading.notes.append(f"Table {number} gives no air density: 1.225 kg/m³ was assumed.")
        mode = _operating_mode(table)
        seen[mode, density] += 1
        if seen[mode, density] > 1:
            mode = f"{mode or 'Unnamed mode'} ({seen[mode, density]})"
        tables.append(
            _curve_points(source, table).with_columns(
                curve_id=pl.lit(source.stem()),
                table_no=number,
                description=pl.lit(turbine.get("Description")),
                mode=pl.lit(mode),
                rotor_diameter_m=_number_attribute(source, turbine, "RotorDiameter"),
                air_density_kg_m3=density or STANDARD_DENSITY_KG_M3,
            )
        )
    if not tables:
        raise source.error("this turbine file has no performance table")
    reading.power_curves = pl.concat(
        table.cast(pl.Schema(POWER_CURVES)).select(*POWER_CURVES) for table in tables
    )
    return reading


def _parse_xml(source: Source, options: ReadOptions) -> "Element":
    """Parse the XML with entities forbidden, detecting the encoding if the declared one fails."""
    from defusedxml import DefusedXmlException, ElementTree

    remedy = "Save it again from WAsP's turbine editor."
    try:
        try:
            return ElementTree.fromstring(source.read_bytes())
        except ElementTree.ParseError:
            # A text editor may have changed the encoding without updating the declaration.
            text = decode(source.read_bytes(), source.name, options.encoding)
            return ElementTree.fromstring(re.sub(r"<\?xml.*?\?>", "", text, count=1))
    except DefusedXmlException as error:
        raise source.error("XML entities are not allowed", remedy) from error
    except ElementTree.ParseError as error:
        line = error.position[0]
        raise source.error("the XML is damaged or cut off", remedy, line=line) from error
    except (LookupError, ValueError) as error:
        raise source.error("the XML has an unknown encoding", remedy) from error


def _operating_mode(table: "Element") -> str | None:
    """Return the table's comment without any air density in it, as the name of the mode."""
    comment = _DENSITY.sub("", table.findtext("{*}Comments") or "")
    return " ".join(comment.split()).strip(" ,;:-") or None


def _curve_points(source: Source, table: "Element") -> pl.DataFrame:
    """Return a performance table's power in kW and thrust coefficient, up to the cut-out."""
    points, thrusts = [], {}
    for point in table.iterfind(".//{*}DataPoint"):
        speed_ms, power_w = (
            _number_attribute(source, point, key) for key in ("WindSpeed", "PowerOutput")
        )
        if speed_ms is None or power_w is None:
            raise source.error("a DataPoint lacks its WindSpeed or PowerOutput")
        points.append((speed_ms, power_w / 1000))
        if (thrust := _number_attribute(source, point, "ThrustCoEfficient")) is not None:
            thrusts[speed_ms] = thrust
    strategy = table.find("{*}StartStopStrategy")
    cut_out_ms = (
        None if strategy is None else _number_attribute(source, strategy, "HighSpeedCutOut")
    )
    return points_to_cut_out(source, points, cut_out_ms, thrusts)


def _number_attribute(source: Source, element: "Element", key: str) -> float | None:
    """Parse a numeric attribute, or return None if it is absent or empty."""
    text = element.get(key, "").strip()
    try:
        return float(text.replace(",", ".")) if text else None
    except ValueError as error:
        raise source.error(f"{key} is {text[:40]!r}, which is no number") from error
