"""Shared steps for reading wind atlases: the height, coordinate system and range of speeds."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

import polars as pl

from windyield.common.errors import InputError, NotDataError
from windyield.etl.files.companions import sidecar_text
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.squares import WGS84

# Above the mean speed of any place on Earth, with room for model artefacts on peaks.
MAX_MEAN_SPEED_MS = 50.0
# The names of the Global Wind Atlas's other layers. Several have values that look like speeds.
_OTHER_LAYERS = re.compile(
    r"(?<![a-z])(weibull|density|capacity.factor|elevation|roughness|rix|bathymetry|iec.class)"
    r"(?![a-z])"
)
_OTHER_SPEED_UNITS = re.compile(r"(?<![a-z])(mph|knots?|kts|km[_-]?p?h|kph|cm[_-]?s)(?![a-z])")


def check_layer(source: Source, options: ReadOptions) -> None:
    """Raise if the file's name shows that the map is of something other than mean speeds in m/s."""
    name = PurePath(source.name).name.lower()
    if (unit := _OTHER_SPEED_UNITS.search(name)) and options.kind != "atlas":
        raise source.error(
            f"its name says {unit[1]}, and a map is read in m/s",
            "Convert it. If it is in m/s all the same, pass --kind atlas.",
        )
    layer = _OTHER_LAYERS.search(name)
    if layer and options.kind != "atlas":
        raise NotDataError(
            source.name,
            f"its name says that this map shows {layer[1]}, not mean wind speed",
            "If it does hold mean speeds, pass --kind atlas.",
        )


def height_in_name(text: str) -> float | None:
    """Return the height in metres in a name such as `wind-speed_100m`, if there is exactly one."""
    heights = set(re.findall(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _]?m(?![a-z])", text.lower()))
    return float(heights.pop()) if len(heights) == 1 else None


def atlas_height_m(source: Source, options: ReadOptions, notes: list[str]) -> float:
    """Return the atlas's height in metres from --height, or else from the file's name."""
    if options.height_m:
        return options.height_m
    height_m = height_in_name(source.stem())
    if not height_m:
        raise source.error(
            "the height of this atlas is not known",
            "Pass --height, or put it in the file's name, as in speed_100m.",
        )
    notes.append(f"The height, {height_m:g} m, was taken from the file's name (--height).")
    return height_m


def atlas_crs(
    source: Source,
    options: ReadOptions,
    stated: str | None,
    bounds: Sequence[float],
    notes: list[str],
) -> str:
    """Return the map's coordinate system, as an EPSG code if it has one and otherwise as WKT.

    It comes from --crs, else from the file (`stated`), else from its .prj file. With none of these,
    WGS 84 is assumed if `bounds` (west, south, east, north) could be degrees.
    """
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    text = options.crs or stated or sidecar_text(source, "prj")
    remedy = "Pass --crs, such as --crs EPSG:3006."
    if not text:
        west, south, east, north = bounds
        if not (-181 <= west <= east <= 181 and -91 <= south <= north <= 91):
            raise source.error("the map names no coordinate system", remedy)
        notes.append("The map names no coordinate system: WGS 84 degrees were assumed (--crs).")
        return WGS84
    try:
        crs = CRS.from_user_input(text)
    except CRSError as error:
        raise source.error("the coordinate system is not known", remedy) from error
    code = crs.to_epsg()
    return f"EPSG:{code}" if code else crs.to_wkt()


def checked_speeds(source: Source, frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Yield the cells that have a wind speed, and raise if none has or a speed is impossible.

    Zero, negative values, 9999 and values of a million or more are no-data codes.
    """
    speed = pl.col("speed_ms")
    count = 0
    for frame in frames:
        cells = frame.filter(speed.is_between(0, 1e6, closed="none") & (speed != 9999))
        highest = cells.select(speed.max()).item()
        if highest is not None and highest > MAX_MEAN_SPEED_MS:
            raise source.error(
                f"a cell holds {highest:g}, which cannot be a mean wind speed in m/s",
                "Check that this is the map of speeds, and that it states its scale and no-data "
                "value.",
            )
        count += cells.height
        if cells.height:
            yield cells.with_columns(speed.round(4))
    if not count:
        raise source.error("no cell of the map has a wind speed")


def cell_size(name: str, cells: pl.DataFrame) -> tuple[float, float]:
    """Estimate the cell width and height from the median spacing of the points' `x` and `y`."""
    steps = [cells[axis].round(6).unique().sort().diff().median() for axis in "xy"]
    known = [step for step in steps if isinstance(step, float)]
    if not known:
        raise InputError(name, "one point does not show the size of the cells", "List more points.")
    return known[0], known[-1]
