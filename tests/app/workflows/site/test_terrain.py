"""Sites with an elevation map, from their files to the report."""

import hashlib
import math

import pytest
from rasterio.transform import Affine

from support.elevation_maps import place, ridge, sampled, write_map
from support.pdfs import pdf_pages
from support.projects import write_files
from windyield import Project, WindyieldError

pytestmark = pytest.mark.slow
CURVE = "Wind speed (m/s),Power (kW),Ct\n3,0,0.75\n12,1500,0.75\n25,1500,0.75\n"
# A = 8 m/s and k = 2 over flat ground, from all directions, at every height and roughness.
LIB = "Atlas<coordinates>23.01,60.0,0</coordinates>\n2 2 2\n0 1\n50 200\n" + (
    "50 50\n8 8\n2 2\n8 8\n2 2\n" * 2
)
SITE = {
    "layout": "layout.csv",
    "crs": "EPSG:3067",
    "climate": "a.lib",
    "roughness_m": 0.03,
    "power_curve": "curve.csv",
    "hub_height_m": 80,
    "rotor_diameter_m": 80,
    "terrain": "maps/*",
}


def layout(crs):
    rows = (
        f"{name},{x},{y}"
        for name, at in (("Top", 0), ("Foot", 900))
        for x, y in [place(at, 0, crs)]
    )
    return "\n".join(["Id,X,Y", *rows, ""])


@pytest.fixture
def hill(tmp_path):
    def make(files=(), **keys):
        text = "".join(f"{k} = {v!r}\n" for k, v in (SITE | keys).items() if v is not None)
        given = {"curve.csv": CURVE, "a.lib": LIB, "layout.csv": layout("EPSG:3067"), **dict(files)}
        write_files(tmp_path, given | {"windyield.toml": "[site.a]\n" + text})
        return Project(tmp_path)

    write_map(tmp_path / "maps/a.tif", *sampled(cells=320))
    return make


def ratios(result):
    return [each.speed_ratio for each in result.per_turbine]


def test_the_same_hill_in_metres_and_in_tiles_of_degrees(hill, tmp_path):
    whole = hill().assess("a")
    heights, transform = sampled(ridge, "EPSG:4326", 1 / 3600, 600)
    for left in (0, 300):
        corner = transform @ Affine.translation(left, 0)
        write_map(
            tmp_path / f"tiles/{left}.asc", heights[:, left : left + 301], corner, "EPSG:4326"
        )
    tiled = hill(terrain="tiles").assess("a")
    assert ratios(tiled) == pytest.approx(ratios(whole), abs=1e-3)
    top, foot = whole.per_turbine
    assert (top.ground_m, foot.ground_m) == pytest.approx((300, ridge(900, 0)), abs=0.3)
    assert top.mean_ms == pytest.approx(8 * math.gamma(1.5) * top.speed_ratio, rel=1e-3)
    assert top.speed_ratio > 1.1 > 1 > foot.speed_ratio
    hashes = {each["file"]: each["sha256"] for each in tiled.inputs}
    for name in ("0.asc", "300.asc", "300.prj"):
        assert hashes[name] == hashlib.sha256((tmp_path / "tiles" / name).read_bytes()).hexdigest()


def test_a_resource_grid_goes_first_and_beside_a_lib_its_own_wind_counts(hill):
    x, y = place(0, 0, "EPSG:3067")
    grid = "".join(
        f"GridPoint {x + east:10.1f}{y + north:10.1f}     0.0   80 9.00 2.000\n"
        for east in (-2000, 2000)
        for north in (-2000, 2000)
    )
    result = hill({"g.rsf": grid}, resource_grid="g.rsf").assess("a")
    assert ratios(result) == pytest.approx([9 / 8] * 2, abs=1e-3)
    assert result.per_turbine[0].ground_m == pytest.approx(300, abs=0.3)


@pytest.mark.parametrize("order", [1, -1])
def test_a_tab_positioned_in_the_sites_crs(hill, order):
    first, second = place(0, 0, "EPSG:3067")[::order]
    tab = f"Mast\n{first} {second} 80\n1 1.0 0.0\n100\n6 0\n8 1000\n"
    result = hill({"m.tab": tab}, climate="m.tab").assess("a")
    assert result.terrain.origin.ground_m == pytest.approx(300, abs=0.3)
    assert ratios(result)[0] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("levels", "unit", "expected"),
    [((300, 211), None, []), ((0, 0), None, []), ((91, 64), None, [3]), ((91, 64), "m", [2])],
)
def test_a_layouts_ground_levels_check_the_map(hill, levels, unit, expected):
    rows = zip(layout("EPSG:3067").split(), ("Z", *levels), strict=True)
    files = {"layout.csv": "".join(f"{row},{level}\n" for row, level in rows)}
    found = hill(files, terrain_height_unit=unit).assess("a").limitations
    assert [each.severity for each in found if each.code == "terrain-elevation"] == expected


def test_a_table_beside_neighbours_is_said_to_be_taken_as_free(hill):
    x, y = place(-500, 0, "EPSG:3067")
    tab = "Mast\n60.0001 23.0001 80\n1 1.0 0.0\n100\n6 0\n8 1000\n"
    files = {"m.tab": tab, "n.csv": f"Id,X,Y\nN,{x},{y}\n"}
    found = hill(files, climate="m.tab", neighbours="n.csv").assess("a").limitations
    assert {"waked-mast", "neighbour-sizes-assumed"} <= {each.code for each in found}


def test_a_changed_or_added_tile_renews_the_report_and_the_past_is_kept(hill, tmp_path):
    project = hill(terrain=[str(tmp_path / "maps/*.tif")])
    first = project.run()
    assert first.reports and not project.run().reports
    write_map(tmp_path / "maps/b.tif", *sampled(lambda *at: ridge(*at) * 1.1, cell=20))
    second = project.run()
    assert second.reports and second.sites[0].p50_kwh != first.sites[0].p50_kwh
    text = " ".join(pdf_pages(tmp_path / "reports/a.pdf"))
    assert "b.tif" in text and "Forest, changes of roughness" in text and "maps" not in text
    for each in (tmp_path / "maps").iterdir():
        each.unlink()
    past = project.assess("a", as_of=1)
    assert past.p50_kwh in [pytest.approx(each.sites[0].p50_kwh) for each in (first, second)]
    assert "a.tif" in [each["file"] for each in past.inputs]


@pytest.mark.parametrize(
    ("files", "keys", "words"),
    [
        ({}, {"terrain": "maps/*.asc"}, "no such elevation map"),
        ({"layout.csv": layout("EPSG:3067")}, {"crs": "EPSG:32634"}, "does not cover turbine Top"),
        ({}, {"crs": None, "latitude": 60, "longitude": 23}, "Add crs"),
        (
            {"m.tab": "Mast\n60.1 23.0 80\n1 1.0 0.0\n100\n6 0\n8 1000\n"},
            {"climate": "m.tab"},
            "does not cover the climate’s position",
        ),
    ],
)
def test_a_map_that_cannot_be_used(hill, files, keys, words):
    with pytest.raises(WindyieldError, match=words):
        hill(files, **keys).assess("a")
