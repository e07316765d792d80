"""Sites with a layout, or with a climate in place of a mast."""

import math
from dataclasses import replace

import duckdb
import numpy as np
import polars as pl
import pytest
from scipy.integrate import quad

from support.pdfs import pdf_pages
from support.projects import write_files
from support.tables import miuu_text, stepped_csv
from windyield import Project, WindyieldError
from windyield.analysis.preconstruction.layout_terms import wake_term

CURVE = "Wind speed (m/s),Power (kW),Ct\n3,0,0.75\n12,1500,0.75\n25,1500,0.75\n"
# All wind from the west, with Weibull A = 8 m/s and k = 2.
ROSE = "Sector,Frequency,A,k\n" + "".join(f"{at},{100 * (at == 270)},8,2\n" for at in range(360))
PAIR = "Turbine,X,Y\nW,500000,6400000\nE,500500,6400000\n"
SITE = {
    "layout": '"layout.csv"',
    "crs": '"EPSG:3006"',
    "climate": '"rose.csv"',
    "power_curve": '"curve.csv"',
    "hub_height_m": 100,
    "rotor_diameter_m": 100,
    "air_density_kg_m3": 1.225,
}


def yearly_kwh(share, a_ms=8):
    """Of a turbine that gets this share of the free speed."""

    def energy(u):
        return (
            np.interp(u * share, [3, 12], [0, 1500])
            * 2
            * u
            / a_ms**2
            * math.exp(-((u / a_ms) ** 2))
        )

    return 8766 * quad(energy, 0, 25, limit=200)[0]


@pytest.fixture
def farm(tmp_path):
    def make(files=(), **keys):
        text = "".join(
            f"{key} = {value}\n" for key, value in (SITE | keys).items() if value is not None
        )
        given = {"curve.csv": CURVE, "rose.csv": ROSE, "layout.csv": PAIR, **dict(files)}
        write_files(tmp_path, given | {"windyield.toml": "[site.a]\n" + text})
        return Project(tmp_path)

    return make


def codes(result):
    return {each.code for each in result.limitations}


def test_two_turbines_in_line_by_hand_and_with_no_warehouse(farm, tmp_path):
    result = farm(wake_model='"park2"', wake_decay=0.05).assess("a", output=tmp_path / "t.csv")
    west, east = result.per_turbine
    assert west.gross_kwh == pytest.approx(yearly_kwh(1), rel=1e-3)
    assert east.net_kwh / west.net_kwh == pytest.approx(
        yearly_kwh(1 - 0.5 / 1.5**2) / yearly_kwh(1), rel=2e-3
    )
    assert west.net_kwh + east.net_kwh == pytest.approx(result.p50_kwh)
    assert (result.losses[0].basis, result.losses[0].loss_pct) == (
        "calculated",
        result.wakes.internal_pct,
    )
    assert pl.read_csv(tmp_path / "t.csv")["turbine_id"].to_list() == ["W", "E"]
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_a_neighbours_wake_is_external(farm):
    both = farm().assess("a")
    files = {"layout.csv": "Id,X,Y\nE,500500,6400000\n", "others.csv": PAIR}
    one = farm(files, neighbours='"others.csv"').assess("a")
    assert (one.wakes.internal_pct, one.wakes.neighbour_turbines) == (0, 1)
    assert one.wakes.external_pct == pytest.approx(both.per_turbine[1].internal_wake_pct, rel=1e-3)
    assert "neighbours-left-out" in codes(one)


def test_mixed_types_heights_and_ratios(farm):
    layout = (
        "Name;Latitude;Longitude;Hub height;Power curve;Speed ratio\nA;57,70;15;;;1,1\n"
        "B;57,71;15;150;big.csv;\n"
    )
    files = {"maps/layout.csv": layout, "maps/big.csv": CURVE.replace("1500", "3000")}
    result = farm(files, layout='"maps/layout.csv"', shear_exponent=0.2).assess("a")
    expected = [yearly_kwh(1, 8 * 1.1), 2 * yearly_kwh(1, 8 * 1.5**0.2)]
    assert [each.gross_kwh for each in result.per_turbine] == pytest.approx(expected, rel=2e-3)
    assert (result.rated_kw, "speed-ratios" in codes(result)) == (4500, True)


def test_generic_thrust_is_said_and_widens_the_uncertainty(farm):
    own = farm().assess("a")
    generic = farm({"curve.csv": CURVE.replace(",Ct", "").replace(",0.75", "")}).assess("a")
    assert ("generic-thrust" in codes(own), "generic-thrust" in codes(generic)) == (False, True)
    widened = next(x for x in generic.uncertainty if x.name == "Wakes")
    assert widened.sigma_pct > wake_term(replace(generic.wakes, generic_thrust=())).sigma_pct


@pytest.mark.parametrize(
    ("layout", "keys", "words"),
    [
        (PAIR.replace("500500", "500050"), {}, "W and E are 50 m apart"),
        (PAIR + "S,500000,6300000\n", {}, "S lies 100.0 km from the rest"),
        (PAIR.replace("E,", "W,"), {}, "more than one turbine is called 'W'"),
        (PAIR + "S,,6400500\n", {}, "line 4.*no position"),
        (PAIR, {"crs": None}, "Add crs"),
        (PAIR, {"turbines": 3}, "2 turbines, and the site says 3"),
        (PAIR, {"latitude": 40, "longitude": 15}, "km from the site"),
        (PAIR, {"hub_height_m": None}, "no hub_height_m"),
        ("X,Y,Speed ratio\n500000,6400000,105\n", {}, "Write 1.05"),
        ("Turbine,Owner\nA,B\n", {}, "no columns of positions"),
    ],
)
def test_a_layout_that_cannot_be_right(farm, layout, keys, words):
    with pytest.raises(WindyieldError, match=words):
        farm({"layout.csv": layout}, **keys).assess("a")


def test_close_and_stray_turbines_are_warned_of(farm):
    layout = PAIR + "N,500000,6400150\nM,500500,6400500\nS,500000,6390000\n"
    assert {"close-turbines", "stray-turbine"} <= codes(farm({"layout.csv": layout}).assess("a"))


def test_ratios_from_a_resource_grid_relate_to_where_the_wind_is_known(farm):
    points = [
        (x, y, 8 + (x - 499_000) / 1000) for x in (499_000, 501_000) for y in (6_399_000, 6_401_000)
    ]
    grid = "2 2 499000 6399000 2000\n" + "".join(
        f"GridPoint {x:10.1f}{y:10.1f}     0.0  100{a:5.2f} 2.000\n" for x, y, a in points
    )
    # 57.7417° N, 15° E is the western turbine's place.
    tab = "Mast\n57.7417 15.0 100\n1 1.0 0.0\n100\n6 0\n8 1000\n"
    result = farm({"g.wrg": grid, "m.tab": tab}, resource_grid='"g.wrg"', climate='"m.tab"').assess(
        "a"
    )
    assert [x.speed_ratio for x in result.per_turbine] == pytest.approx([1, 9.5 / 9], abs=1e-3)
    with pytest.raises(WindyieldError, match="does not cover turbine E"):
        farm({"layout.csv": PAIR.replace("500500", "505000")}, resource_grid='"g.wrg"').assess("a")


def test_ratios_from_a_loaded_atlas(farm, tmp_path):
    project = farm({"layout.csv": "Id,Lat,Lon\nA,57.70,15\nB,57.71,15\n"})
    project.ingest(
        *write_files(
            tmp_path, {"miuu_100m.txt": miuu_text([(57.7, 15, 7, 10), (57.71, 15, 9, 10)])}
        )
    )
    result = project.assess("a")
    assert [(x.speed_ratio, x.ratio_source) for x in result.per_turbine] == [
        (0.875, "atlas"),
        (1.125, "atlas"),
    ]


def test_a_tab_has_its_speed_factor_and_offset(farm):
    tab = "Title\n0 0 100\n 4 2.0 90\n 0 0 100 0\n3.5 0 0 0 0\n4.0 0 0 1000 0\n"
    result = farm({"m.tab": tab}, climate='"m.tab"').assess("a")
    assert result.details.hub_mean_ms == pytest.approx(7.5)
    assert [x.internal_wake_pct > 1 for x in result.per_turbine] == [False, True]
    with pytest.raises(WindyieldError, match="cut off"):
        farm({"m.tab": tab.replace("1000", "700")}, climate='"m.tab"').assess("a")


def lib(longitude=15.0, latitude=57.7):
    blocks = "".join(f"50 50\n{a} {a}\n2 2\n{a + 2} {a + 2}\n2 2\n" for a in (8, 6, 4))
    return (
        f"Atlas<coordinates>{longitude},{latitude},0</coordinates>\n3 2 2\n0 0.01 1\n50 200\n"
        f"{blocks}"
    )


def test_a_lib_is_read_at_the_hub_and_the_roughness(farm):
    # 100 m and 0.1 m lie halfway in the logarithms.
    result = farm({"a.lib": lib()}, climate='"a.lib"', roughness_m=0.1).assess("a")
    assert result.details.hub_mean_ms == pytest.approx(6 * math.gamma(1.5), rel=1e-3)
    assert "atlas_shortfall" not in [loss.category for loss in result.losses]
    with pytest.raises(WindyieldError, match="roughness_m"):
        farm({"a.lib": lib()}, climate='"a.lib"').assess("a")


def test_the_shortfall_applies_only_where_its_evidence_does(farm):
    def shortfall(*place, **keys):
        bare = {"layout": None, "crs": None, "climate": '"a.lib"', "offshore": "true"}
        result = farm({"a.lib": lib(*place)}, **bare | keys).assess("a")
        return [(x.loss_pct, x.basis) for x in result.losses if x.category == "atlas_shortfall"]

    assert [basis for _, basis in shortfall()] == ["generic"]
    assert shortfall(losses_pct="{ atlas_shortfall = 3 }") == [(3, "given")]
    assert shortfall(-71, 41) == shortfall(climate='"rose.csv"', latitude=55, longitude=7) == []


@pytest.mark.slow
def test_the_report_says_that_nothing_was_measured_and_as_of_keeps_the_old_layout(farm, tmp_path):
    project = farm()
    then = project.report("a")
    first, *others = (" ".join(page.split()) for page in pdf_pages(tmp_path / "reports/a.pdf"))
    assert "Nothing was measured at the site" in first
    assert all(
        words in " ".join(others) for words in ("TurbOPark", "layout.csv", "Each turbine’s energy")
    )
    (tmp_path / "layout.csv").write_text(PAIR + "N,500000,6401000\n")
    assert project.assess("a").rated_kw == 4500
    assert project.assess("a", as_of=1).p50_kwh == then.p50_kwh


def test_a_curve_that_was_loaded_without_its_thrust_gains_it(farm, tmp_path):
    project = farm()
    project.ingest(tmp_path / "curve.csv")
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute(
            "UPDATE store.loads SET reader = NULL; UPDATE store.power_curves SET "
            "thrust_coefficient = NULL"
        )
    assert project.assess("a").wakes.generic_thrust == ()


def test_wind_writes_a_tab_that_reads_back(farm, tmp_path):
    records = stepped_csv(
        "ws 100m,wd", "2023-01-01", "2023-01-03", lambda t: "6,90" if t.hour % 4 else "10,270"
    )
    project = farm(climate='"m.tab"')
    project.ingest(*write_files(tmp_path, {"m.csv": records}), lat=57.74, lon=15)
    project.wind("m", sectors=4, output=tmp_path / "m.tab")
    rows = [line.split() for line in (tmp_path / "m.tab").read_text().splitlines()[1:]]
    assert rows[:3] == [
        ["57.74000", "15.00000", "100.00"],
        ["4", "1.00", "0.00"],
        ["0.000", "75.000", "0.000", "25.000"],
    ]
    assert (rows[3][0], rows[9]) == ("0.5", ["6.5", "0.000", "1000.000", "0.000", "0.000"])
    assert project.assess("a").details.hub_mean_ms == pytest.approx(7)


@pytest.mark.slow
def test_stall_regulation_survives_the_warehouse_and_an_outdated_load(farm, tmp_path):
    points = "".join(f'<DataPoint WindSpeed="{u}" PowerOutput="{u}00000"/>' for u in (4, 12, 25))
    wtg = (
        '<WindTurbineGenerator ControlSystem="Stall"><PerformanceTable AirDensity="1.25">'
        f"{points}</PerformanceTable></WindTurbineGenerator>"
    )
    keys = {"power_curve": '"t.wtg"'}
    usual = farm({"t.wtg": wtg}, air_density_kg_m3=1.25, **keys).assess("a")
    project = farm({"t.wtg": wtg}, air_density_kg_m3=1.0, **keys)
    project.ingest(tmp_path / "t.wtg")
    loaded = project.assess("a")
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute(
            "UPDATE store.loads SET reader = 2; UPDATE store.power_curves SET "
            "is_stall_regulated = NULL"
        )
    for thin in (loaded, project.assess("a")):
        assert thin.gross_kwh == pytest.approx(0.8 * usual.gross_kwh)
        assert thin.wakes.internal_pct == pytest.approx(usual.wakes.internal_pct)
