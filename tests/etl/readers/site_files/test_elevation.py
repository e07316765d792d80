"""The same ridge comes out of every kind of elevation file."""

import gzip
import tracemalloc
import zipfile

import numpy as np
import pytest
from rasterio.transform import Affine

from support.elevation_maps import CENTRED, ridge, sampled, write_map
from windyield.common.errors import InputError
from windyield.etl.readers.site_files.elevation import WantedGrid, read_elevation

CENTRES_M = np.arange(-990, 1000, 20)
TRUTH_M = ridge(CENTRES_M, CENTRES_M[:, None])
FOOT_M = 0.3048


def read(*paths, crs=None, unit=None, centred=CENTRED):
    wanted = WantedGrid(crs=centred, west_m=-1000, south_m=-1000, cell_m=20, rows=100, columns=100)
    return read_elevation(paths, wanted, crs, unit)


def assert_ridge(found, within_m=0.3):
    assert np.abs(found.heights_m - TRUTH_M).max() < within_m


@pytest.mark.parametrize(
    ("name", "crs", "cell", "cells", "cell_m"),
    [
        ("grid.tif", "EPSG:3006", 30, 160, 30),
        ("degrees.tif", "EPSG:4326", 1 / 3600, 200, 31),
        ("mercator.tif", "EPSG:3857", 60, 160, 30),
        ("lidar.tif", "EPSG:3067", 4, 600, 4),
        ("grid.asc", "EPSG:3067", 30, 160, 30),
    ],
)
def test_any_coordinate_system_gives_true_north(tmp_path, name, crs, cell, cells, cell_m):
    found = read(write_map(tmp_path / name, *sampled(ridge, crs, cell, cells), crs))
    assert_ridge(found)
    assert found.file_cells_m[50, 50] == pytest.approx(cell_m, rel=0.02)


@pytest.mark.parametrize("longitude", [179.995, -100])
def test_longitudes_beyond_180(tmp_path, longitude):
    centred = f"+proj=aeqd +lat_0=40 +lon_0={longitude} +datum=WGS84"
    heights, transform = sampled(ridge, "EPSG:4326", 1 / 3600, 200, centred)
    # The western half is written with longitudes that are one turn higher or lower.
    turned = Affine.translation(-360 * np.sign(longitude), 0) @ transform
    west = write_map(tmp_path / "w.tif", heights[:, :100], turned, "EPSG:4326")
    east_corner = transform @ Affine.translation(100, 0)
    east = write_map(tmp_path / "e.tif", heights[:, 100:], east_corner, "EPSG:4326")
    assert_ridge(read(west, east, centred=centred), 0.6)


def test_rows_from_south_to_north(tmp_path):
    heights, transform = sampled()
    flipped = transform @ Affine.translation(0, 160) @ Affine.scale(1, -1)
    assert_ridge(read(write_map(tmp_path / "a.tif", heights[::-1], flipped)))


@pytest.mark.parametrize(("crs", "cell"), [("EPSG:3006", 30), ("EPSG:4326", 1 / 3600)])
def test_an_ascii_grid_with_no_prj(tmp_path, crs, cell):
    path = write_map(tmp_path / "a.asc", *sampled(ridge, crs, cell), crs=None)
    found = read(path, crs="EPSG:3006")
    assert_ridge(found)
    assert list(found.by_assumed_crs.values()) == [["a.asc"]]


@pytest.mark.parametrize(
    ("crs", "unit_m", "tags", "given", "is_assumed"),
    [
        ("EPSG:2263", FOOT_M, {}, None, True),
        ("EPSG:2263", 1, {}, "m", False),
        ("EPSG:2263", 1, {"units": "metre"}, None, False),
        ("EPSG:26918", FOOT_M, {"units": "ft"}, None, False),
        ("EPSG:26918+6360", FOOT_M, {}, None, False),
        ("EPSG:26918", FOOT_M, {}, "ft", False),
    ],
)
def test_feet(tmp_path, crs, unit_m, tags, given, is_assumed):
    centred = "+proj=aeqd +lat_0=40.8 +lon_0=-73.2 +datum=WGS84"
    heights, transform = sampled(ridge, crs[:10].strip("+"), 40, 200, centred)
    path = write_map(tmp_path / "a.tif", heights / unit_m, transform, crs, **tags)
    found = read(path, unit=given, centred=centred)
    assert_ridge(found, 0.6)
    assert bool(found.taken_as_feet) == is_assumed


def test_scale_and_offset(tmp_path):
    heights, transform = sampled()
    packed = ((heights - 250) * 100).round()
    assert_ridge(
        read(
            write_map(
                tmp_path / "a.tif", packed, transform, dtype="int16", scales=0.01, offsets=250
            )
        )
    )


@pytest.mark.parametrize("overlap", [0, 1, 20])
@pytest.mark.parametrize(("cell", "cells"), [(30, 160), (6, 502)])
def test_tiles_leave_no_seam(tmp_path, overlap, cell, cells):
    heights, transform = sampled(cell=cell, cells=cells)
    cut = cells // 2 + 10
    parts = [slice(0, cut + overlap), slice(cut, cells)]
    tiles = [
        write_map(
            tmp_path / f"{rows.start}-{columns.start}.tif",
            heights[rows, columns],
            transform @ Affine.translation(columns.start, rows.start),
        )
        for rows in parts
        for columns in parts
    ]
    far = write_map(tmp_path / "far.tif", heights, transform @ Affine.translation(9000, 0))
    found = read(*tiles, far)
    assert_ridge(found)
    assert found.paths == tiles


def test_the_finer_tile_goes_first_and_the_other_fills_its_holes(tmp_path):
    heights, transform = sampled(cell=10, cells=100)
    heights[40:60, 40:60] = -9999
    coarse = write_map(tmp_path / "a.tif", *sampled(ridge, "EPSG:4326", 1 / 1200), "EPSG:4326")
    found = read(coarse, write_map(tmp_path / "b.tif", heights, transform))
    assert_ridge(found, 2)
    assert found.file_cells_m[50, [0, 35, 50]] == pytest.approx([93, 10, 93], rel=0.02)


@pytest.mark.parametrize(
    ("fill", "nodata"),
    [
        (-32768, None),
        (-9999, None),
        (-3.4e38, None),
        (np.nan, None),
        (0, None),
        (-99, None),
        (-1, -1),
    ],
)
def test_fill_values_are_holes_and_spoil_no_neighbour(tmp_path, fill, nodata):
    heights, transform = sampled(cell=5, cells=500)
    heights[231:270, 231:270] = fill
    found = read(write_map(tmp_path / "a.tif", heights, transform, nodata=nodata))
    assert np.isnan(found.heights_m[50, 50]) and np.isfinite(found.file_cells_m).all()
    assert np.nanmax(np.abs(found.heights_m - TRUTH_M)) < 1


def test_zero_beside_a_coast_is_sea_level(tmp_path):
    island = sampled(lambda *place: np.maximum(ridge(*place) - 230, 0))
    assert read(write_map(tmp_path / "a.tif", *island)).heights_m[50, 0] == 0


def test_zero_below_a_cliff_is_sea_level_in_a_file_with_a_fill_value(tmp_path):
    heights, transform = sampled(lambda east, north: np.where(east > -500, 60, 0))
    assert (
        read(write_map(tmp_path / "a.tif", heights, transform, nodata=-9999)).heights_m[50, 0] == 0
    )


@pytest.mark.parametrize("overlap", [0, 1, 10])
@pytest.mark.parametrize(("cell", "cells"), [(30, 160), (6, 502)])
@pytest.mark.parametrize("step_m", [0, -35])
def test_a_step_between_tiles(tmp_path, overlap, cell, cells, step_m):
    heights, transform = sampled(cell=cell, cells=cells)
    heights += np.random.default_rng(1).normal(0, 3, heights.shape)
    cut = cells // 2 + 10
    west = write_map(tmp_path / "w.tif", heights[:, : cut + overlap], transform)
    corner = transform @ Affine.translation(cut, 0)
    found = read(west, write_map(tmp_path / "e.tif", heights[:, cut:] + step_m, corner))
    assert found.steps_m == (pytest.approx({"e.tif": 35}, abs=3) if step_m else {})
    assert step_m or not found.gaps_m


def test_a_survey_in_another_datum_is_moved_to_the_map_around_it(tmp_path):
    heights, transform = sampled(cell=10, cells=100)
    fine = write_map(tmp_path / "fine.tif", heights + 35, transform)
    found = read(fine, write_map(tmp_path / "wide.tif", *sampled()))
    assert_ridge(found, 2)
    assert found.offsets_m == pytest.approx({"wide.tif": 35}, abs=0.1)


def test_of_two_maps_with_the_same_cells_the_lower_is_used(tmp_path):
    heights, transform = sampled()
    bare = write_map(tmp_path / "dtm.tif", heights, transform)
    heights[70:90, 70:90] += 22
    trees = write_map(tmp_path / "dsm.tif", heights, transform)
    for found in (read(bare, trees), read(trees, bare)):
        assert_ridge(found)
        assert list(found.gaps_m.values()) == pytest.approx([22])


def test_other_layers_are_left_out_or_named(tmp_path):
    heights, transform = sampled()
    good = write_map(tmp_path / "north_slope_dem.tif", heights, transform)
    others = [
        write_map(tmp_path / "dem_slope.tif", heights / 30, transform),
        write_map(tmp_path / "N60_num.tif", heights * 0 + 12, transform, dtype="int16"),
        write_map(tmp_path / "b.tif", heights / 2, transform, dtype="uint8"),
        write_map(tmp_path / "c.tif", heights / 30, transform, units="m/s"),
    ]
    found = read(*others, good)
    assert_ridge(found)
    assert (found.skipped, found.oddly_named) == ([each.name for each in others], [])
    assert read(others[0]).oddly_named == ["dem_slope.tif"]
    with pytest.raises(InputError, match="no heights"):
        read(others[3])


def test_heights_in_eight_bits_need_their_unit(tmp_path):
    heights, transform = sampled()
    path = write_map(tmp_path / "a.tif", (heights - 190).round(), transform, dtype="uint8")
    with pytest.raises(InputError, match="terrain_height_unit"):
        read(path)
    assert read(path, unit="m").heights_m == pytest.approx(TRUTH_M - 190, abs=1)


@pytest.mark.parametrize("order", [1, -1])
def test_an_xyz_grid(tmp_path, order):
    heights, transform = sampled(cells=100)
    x, y = transform @ tuple(np.meshgrid(*[np.arange(100) + 0.5] * 2))
    np.savetxt(tmp_path / "a.xyz", np.dstack([x, y, heights])[::order].reshape(-1, 3), "%.2f")
    assert_ridge(read(tmp_path / "a.xyz", crs="EPSG:3006"))


def test_packed_files(tmp_path):
    plain = write_map(tmp_path / "Åsa" / "a.asc", *sampled())
    (tmp_path / "a.asc.gz").write_bytes(gzip.compress(plain.read_bytes()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for each in (plain, plain.with_suffix(".prj")):
            archive.write(each, f"data/{each.name}")
    assert_ridge(read(plain))
    assert_ridge(read(tmp_path / "a.zip"))
    assert_ridge(read(tmp_path / "a.asc.gz", crs="EPSG:3006"))


def test_srtm_as_hgt(tmp_path):
    # A slope that rises by 1 m a row to the north, and is 600 m high in the middle.
    np.repeat(np.arange(1200, -1, -1), 1201).astype(">i2").tofile(tmp_path / "N59E022.hgt")
    found = read(tmp_path / "N59E022.hgt", centred="+proj=aeqd +lat_0=59.5 +lon_0=22.5")
    assert found.heights_m[:, 50] == pytest.approx(600 + CENTRES_M / 92.8, abs=0.1)


def test_only_a_window_of_a_large_tile_is_read(tmp_path):
    heights, transform = sampled()
    large = np.pad(heights.astype(np.float32), 1500, "edge")
    path = write_map(tmp_path / "a.tif", large, transform @ Affine.translation(-1500, -1500))
    tracemalloc.start()
    found = read(path)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert_ridge(found)
    assert peak_bytes < large.nbytes / 10


def test_files_that_are_refused(tmp_path):
    heights, transform = sampled()
    good = write_map(tmp_path / "good.tif", heights, transform)
    (tmp_path / "cut.tif").write_bytes(good.read_bytes()[:30_000])
    (tmp_path / "page.tif").write_text("<html>Please log in</html>")
    write_map(tmp_path / "feet.tif", heights / FOOT_M, transform)
    write_map(tmp_path / "bare.asc", heights, transform, crs=None)
    for name, words in {
        "cut.tif": "damaged or cut off",
        "page.tif": "no GeoTIFF",
        "feet.tif": "differ by about",
        "bare.asc": "names no coordinate system",
    }.items():
        with pytest.raises(InputError, match=f"{name}.*{words}"):
            read(good, tmp_path / name)
