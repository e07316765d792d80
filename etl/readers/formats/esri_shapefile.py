"""Read mean wind speeds from a shapefile of points or equal cells, such as the 2011 MIUU map."""

import struct
import warnings
from collections.abc import Callable, Sequence

import polars as pl

from windyield.common.errors import InputError, NotDataError
from windyield.etl.columns.measures import recognise_column
from windyield.etl.files.companions import sidecar
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.outcomes import ColumnUse
from windyield.etl.readers.assembly import atlas_maps
from windyield.etl.reading import AtlasGrid, Reading
from windyield.etl.words import name_key, quote_list

_SIGNATURE = b"\0\0\x27\x0a"
_GROUND_FIELDS = ("ground", "groundm", "groundleve", "elevation", "elev", "markhojd")
# Cells that were projected from another system are not quite equal.
_SIZE_TOLERANCE = 0.1


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file is a .shp. The .shx index has the same signature."""
    return source.head.startswith(_SIGNATURE) and not source.name.lower().endswith(".shx")


def read(source: Source, options: ReadOptions) -> Reading:
    """Read the shapes as the cells of an atlas at one height."""
    reading = Reading(format="Shapefile atlas")
    cells, fields = _read_shapes(source, options)
    reading.columns = [ColumnUse(name, role) for role, name in fields.items()]
    bounds = cells.select(pl.min("west"), pl.min("south"), pl.max("east"), pl.max("north")).row(0)
    crs = atlas_maps.atlas_crs(source, options, None, bounds, reading.notes)
    height_m = atlas_maps.atlas_height_m(source, options, reading.notes)
    cells = cells.with_columns(
        x=pl.mean_horizontal("west", "east"), y=pl.mean_horizontal("south", "north")
    )
    widths, heights = cells["east"] - cells["west"], cells["north"] - cells["south"]
    are_points = (widths == 0).all()
    if are_points:
        width, height = atlas_maps.cell_size(source.name, cells)
        _check_gridded(source, cells)
    else:
        width, height = _cell_side(source, widths), _cell_side(source, heights)
    speeds = atlas_maps.checked_speeds(source, [cells.select("x", "y", *fields)])
    reading.atlases = [AtlasGrid(crs, height_m, width, height, speeds, are_points)]
    return reading


def _read_shapes(source: Source, options: ReadOptions) -> tuple[pl.DataFrame, dict[str, str]]:
    """Return each shape's bounds and values, and the name of the field used for each value."""
    import shapefile  # type: ignore[import-untyped]

    dbf = sidecar(source, "dbf")
    if dbf is None:
        remedy = "Keep the .shp, .dbf and .prj together, in one folder or zip."
        raise source.error("its table of values, the .dbf file, is missing", remedy)
    damaged = source.error("it or its .dbf is damaged or cut off", "Copy both again.")
    try:
        with (
            warnings.catch_warnings(action="error"),
            source.local_path().open("rb") as shapes,
            dbf.local_path().open("rb") as values,
            shapefile.Reader(shp=shapes, dbf=values, encoding="latin-1") as reader,
        ):
            fields = _choose_fields(source, options, [field[0] for field in reader.fields[1:]])
            boxes = [_bounding_box(shape.points) for shape in reader.iterShapes() if shape]
            records = reader.iterRecords(list(fields.values()), deleted_as_None=True)
            rows = [[record and record[name] for name in fields.values()] for record in records]
    except (shapefile.ShapefileException, struct.error, Warning, ValueError, LookupError) as error:
        raise damaged from error
    if len(boxes) != len(rows):
        raise damaged
    columns = {
        role: pl.Series([str(row[index]).replace(",", ".") for row in rows]).cast(
            float, strict=False
        )
        for index, role in enumerate(fields)
    }
    schema = dict.fromkeys(("west", "south", "east", "north"), pl.Float64)
    cells = pl.DataFrame(boxes, schema, orient="row").with_columns(**columns).drop_nulls("west")
    if cells.is_empty():
        raise source.error("it holds no shapes", "Export it again.")
    return cells, fields


def _bounding_box(points: Sequence[Sequence[float | None]]) -> tuple[float | None, ...]:
    """Return the points' west, south, east and north bounds, or four Nones for an empty shape."""
    xs, ys = ([point[axis] or 0.0 for point in points] for axis in (0, 1))
    return (min(xs), min(ys), max(xs), max(ys)) if points else (None,) * 4


def _choose_fields(source: Source, options: ReadOptions, names: list[str]) -> dict[str, str]:
    """Choose the attribute fields for `speed_ms` and, if there is one, `ground_m`."""

    def matching(test: Callable[[str], object]) -> list[str]:
        return [name for name in names if test(name)]

    if mapped := options.columns.get("speed"):
        speeds = matching(lambda name: name.lower() == mapped[0].lower())
    else:
        speeds = matching(
            lambda name: (found := recognise_column(0, name)) and found.quantity == "speed"
        )
        speeds = speeds or matching(lambda name: name.upper() == "Z")
    if len(speeds) != 1:
        raise (InputError if speeds or mapped else NotDataError)(
            source.name,
            f"it is not clear which of its fields is a mean wind speed: {quote_list(names)}",
            "If one is, pass --column speed=FIELD.",
        )
    grounds = matching(lambda name: name_key(name) in _GROUND_FIELDS)
    return {"speed_ms": speeds[0]} | ({"ground_m": grounds[0]} if grounds else {})


def _check_gridded(source: Source, points: pl.DataFrame) -> None:
    """Raise if the points share almost no rows or columns, and so are not a grid.

    They may be turbine positions, for example, with their elevation in a field named Z.
    """
    if all(points[axis].n_unique() > 0.9 * points.height for axis in "xy"):
        remedy = "If they are an atlas, convert it to a GeoTIFF, for example with gdal_grid."
        raise NotDataError(source.name, "its points do not lie on a grid", remedy)


def _cell_side(source: Source, sizes: pl.Series) -> float:
    """Return the median width or height of the cells, and raise if they are not equal.

    Up to half may be smaller, as where a coast or border cuts them, but none may be larger.
    """
    median: float = sizes.sort()[len(sizes) // 2]
    is_near_median = (sizes - median).abs() <= _SIZE_TOLERANCE * median
    if (
        not median > 0
        or (sizes > median).filter(~is_near_median).any()
        or is_near_median.sum() < len(sizes) / 2
    ):
        remedy = "Convert it to a GeoTIFF, for example with gdal_rasterize."
        raise source.error("its shapes are not equal cells of a grid", remedy)
    return median
