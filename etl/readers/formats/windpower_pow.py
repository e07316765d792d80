"""Read the WindPower program's .pow power curve, which has one quoted value on each line.

The lines are the name, the rotor diameter, an unused value, the cut-out speed, the cut-in speed,
and then the power in kW at 1 to 30 m/s.
"""

import re

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode, is_text
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.curve_points import STANDARD_DENSITY_KG_M3, points_to_cut_out
from windyield.etl.reading import POWER_CURVES, Reading

_HEADER_LINES, _SPEED_COUNT = 5, 30
_NUMBER = re.compile(r"-?(\d{1,9}([.,]\d*)?|[.,]\d+)")
_FOUR_QUOTED_NUMBERS = re.compile(rb'[^\r\n]*"( *[\r\n]+" ?[\d.,]* ?"){4} *[\r\n]')


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file is text named .pow, or starts with a name and four quoted numbers."""
    has_suffix = source.name.lower().removesuffix(".gz").endswith(".pow")
    quoted = _FOUR_QUOTED_NUMBERS.match(source.head[:1000].replace(b"\0", b""))
    return bool(quoted) or (has_suffix and is_text(source.head))


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the power curve, assuming standard air density."""
    lines = decode(source.read_bytes(), source.name, options.encoding).strip().split("\n")
    name, *cells = (
        line.strip().strip('"').strip() for line in lines[: _HEADER_LINES + _SPEED_COUNT]
    )
    remedy = "A .pow file has a name, four figures, and the power at each of 1 to 30 m/s."
    for line, cell in enumerate(cells, start=2):
        if cell and not _NUMBER.fullmatch(cell):
            raise source.error(f"{cell[:40]!r} is no number", remedy, line=line)
    if len(lines) < _HEADER_LINES + _SPEED_COUNT:
        raise source.error("the file is cut off", remedy, line=len(lines))
    diameter_m, _, cut_out_ms, cut_in_ms, *powers = (
        float(cell.replace(",", ".") or 0) for cell in cells
    )
    points = {float(speed): power for speed, power in enumerate(powers, start=1)}
    if not any(power for speed, power in points.items() if speed <= cut_in_ms):
        points[cut_in_ms] = 0.0
    curve = points_to_cut_out(source, list(points.items()), cut_out_ms).with_columns(
        curve_id=pl.lit(source.stem()),
        table_no=1,
        description=pl.lit(name),
        mode=None,
        is_stall_regulated=None,
        rotor_diameter_m=diameter_m or None,
        air_density_kg_m3=STANDARD_DENSITY_KG_M3,
    )
    return Reading(
        format="WindPower .pow power curve",
        power_curves=curve.cast(pl.Schema(POWER_CURVES)),
        notes=["A .pow file gives no air density: 1.225 kg/m³ was assumed."],
    )
