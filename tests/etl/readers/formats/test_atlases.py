import numpy as np
import pytest
import rasterio
import shapefile
from pyproj import CRS
from rasterio.transform import Affine

from support.formats import read_path, read_text
from windyield.common.errors import InputError, NotDataError
from windyield.etl.readers.formats import geotiff

CELLS = [(600250, 6400750, 6.5), (600750, 6400750, 7.0), (600750, 6400250, 8.25)]
GRID = """ncols 2
nrows 2
xllcorner 600000
yllcorner 6400000
cellsize 500
NODATA_value -9999
6.5 7
-9999 8.25
"""


def write_tiff(path, bands, crs="EPSG:3006", scale=1.0, names=None):
    bands = np.array(bands)
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    transform = Affine(500, 0, 600000, 0, -500, 6401000)
    with rasterio.open(
        path, "w", "GTiff", crs=crs, transform=transform, dtype=bands.dtype, nodata=99, **shape
    ) as raster:
        raster.write(bands)
        raster.scales = [scale] * len(bands)
        if names:
            raster.descriptions = names
    return path


def assert_is_the_atlas(read, height_m=80):
    grid = read.reading.atlases[0]
    assert (grid.crs, grid.height_m, grid.cell_width, grid.cell_height) == (
        "EPSG:3006",
        height_m,
        500,
        500,
    )
    assert read.cells[0].select("x", "y", "speed_ms").rows() == CELLS


def test_a_scaled_geotiff_is_read_by_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(geotiff, "CELLS_PER_WINDOW", 2)
    path = write_tiff(tmp_path / "speed_80m.tif", np.int16([[[650, 700], [99, 825]]]), scale=0.01)
    assert_is_the_atlas(read_path(path))
    assert_is_the_atlas(read_path(path, height_m=100), 100)


def test_bands_that_name_their_heights_are_each_a_grid(tmp_path):
    band = [[6.5, 7], [np.nan, 8.25]]
    read = read_path(write_tiff(tmp_path / "a.tif", [band, band], names=["ws 80 m", "ws 120 m"]))
    assert_is_the_atlas(read)
    assert read.reading.atlases[1].height_m == 120


@pytest.mark.parametrize(
    ("name", "bands", "crs", "error", "words"),
    [
        ("speed.tif", [[[7.0]]], "EPSG:3006", InputError, "--height"),
        ("speed_80m_250m.tif", [[[7.0]]], "EPSG:3006", InputError, "--height"),
        ("speed_80m.tif", [[[7.0]]], None, InputError, "--crs"),
        ("speed_80m.tif", [[[700.0]]], "EPSG:3006", InputError, "700, which cannot be"),
        ("speed_80m.tif", [[[99.0]]], "EPSG:3006", InputError, "no cell"),
        ("speed_80m.tif", [[[7.0]], [[2.0]]], "EPSG:3006", InputError, "2 bands"),
        ("SWE_combined-Weibull-A_80m.tif", [[[7.0]]], "EPSG:3006", NotDataError, "weibull"),
    ],
)
def test_a_doubtful_geotiff_is_refused(tmp_path, name, bands, crs, error, words):
    with pytest.raises(error, match=words):
        read_path(write_tiff(tmp_path / name, bands, crs))


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.upper().replace(".", ",").replace("\n", "\r\n"),
        GRID.replace("corner 600000", "center 600250").replace("corner 6400000", "center 6400250"),
        GRID.replace("7\n-9999 ", "7 -9999\n"),
    ],
)
def test_an_ascii_grid_takes_its_system_from_the_prj(tmp_path, text):
    (tmp_path / "wind_80m.PRJ").write_text(CRS("EPSG:3006").to_wkt("WKT1_ESRI"))
    assert_is_the_atlas(read_text(tmp_path, text, "wind_80m.asc"))


@pytest.mark.parametrize(
    ("text", "words"),
    [(GRID[:-6], "3 values.*promises 4"), (GRID.replace("8.25", "8.x"), "line 8.*no number")],
)
def test_a_damaged_ascii_grid_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_text(tmp_path, text, "wind_80m.asc", crs="EPSG:3006")


def write_shapes(folder, field="Z", half_widths=None):
    with shapefile.Writer(folder / "wind_80m") as writer:
        writer.field(field, "N", 10, 2)
        for place, (x, y, speed) in enumerate(CELLS):
            if half_widths:
                corners = [(-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1)]
                half = half_widths[place]
                writer.poly([[(x + a * half, y + b * half) for a, b in corners]])
            else:
                writer.point(x, y)
            writer.record(speed)
    (folder / "wind_80m.prj").write_text(CRS("EPSG:3006").to_wkt("WKT1_ESRI"))
    return folder / "wind_80m.shp"


@pytest.mark.parametrize(("field", "half_widths"), [("Z", None), ("WindSpeed", [250] * 3)])
def test_a_shapefile_of_points_or_squares(tmp_path, field, half_widths):
    assert_is_the_atlas(read_path(write_shapes(tmp_path, field, half_widths)))


def test_a_shapefile_s_field_can_be_named(tmp_path):
    path = write_shapes(tmp_path, "V80")
    with pytest.raises(NotDataError, match=r"V80.*--column speed="):
        read_path(path)
    assert_is_the_atlas(read_path(path, columns={"speed": ["v80"]}))


def test_a_shapefile_of_contours_or_without_its_table_is_refused(tmp_path):
    path = write_shapes(tmp_path, half_widths=[250, 250, 4000])
    with pytest.raises(InputError, match="not equal cells"):
        read_path(path)
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf"):
        read_path(path)


def test_a_band_s_own_unit_is_converted_or_refused(tmp_path):
    path = write_tiff(tmp_path / "speed_80m.tif", [[[23.4, 25.2], [99, 29.7]]])
    with rasterio.open(path, "r+") as raster:
        raster.units = ["km/h"]
    assert_is_the_atlas(read_path(path))
    with rasterio.open(path, "r+") as raster:
        raster.units = ["W/m2"]
    with pytest.raises(InputError, match="'W/m2', which is no unit of speed"):
        read_path(path)
