"""Tables of assets, indices, power curves and atlas points."""

from datetime import date

import pytest


def test_assets_by_square(read):
    text = "Nr,Nominal Power,Location,Diameter,Height\n7,850,i5I,0.1,-999\n"
    rows = read.rows("assets", "asset_id rated_kw square_id rotor_diameter_m hub_height_m", text)
    assert rows == [("7", 850, "I5i", 0.1, None)]
    assert read(text + "8,850,Z99,52,55\n").says("left out: 'Z99' is not a square")


def test_assets_by_coordinates(read):
    # Easting 500,000 lies on the central meridian, which in SWEREF 99 TM is 15° E.
    text = "ID,X,Y,Rating (MW)\n7,500000,6651411,2.3\n"
    assert "--crs" in read.refusal(text)
    (row,) = read.rows("assets", "latitude longitude rated_kw", text, crs="EPSG:3006")
    assert row == pytest.approx((60, 15, 2300), abs=1e-4)


def test_a_rating_in_megawatts_needs_its_unit(read):
    text = "ID,Rated power,Diameter\n7,2.3,93\n"
    assert "--unit" in read.refusal(text)
    assert read.rows("assets", "rated_kw", text, units={"rated_kw": "MW"}) == [(2300,)]


def test_an_index_of_several_nodes(read):
    text = (
        "Node,LAT,LONG,YEAR,Month,LTM Production Index\na,57,18,2011,5,97.5\nb,58,12,2011,5,104\n"
    )
    rows = read.rows("index", "station_id month ltm_index_pct", text)
    assert rows == [("a", date(2011, 5, 1), 97.5), ("b", date(2011, 5, 1), 104)]
    assert [(s.latitude, s.longitude) for s in read(text).reading.stations] == [(57, 18), (58, 12)]


def test_an_index_as_a_ratio_with_its_place_given(read):
    reading = read("Month,Wind index\n2011-05,0.85\n", station="n", lat=57, lon=18).reading
    assert reading.index.select("station_id", "monthly_index_pct").rows() == [("n", 85)]
    assert reading.stations[0].latitude == 57


def test_a_capacity_factor_is_a_series(read):
    text = "time,SE,DK\n2020-01-13 00:00,0.1,0.2\n2020-01-13 01:00,0.3,0.4\n"
    found = read(text, kind="index", station="dk", columns={"capacity_factor": ["DK"]})
    assert list(found.values("DK").values()) == [0.2, 0.4]
    assert found.reading.stations[0].kind == "index"


def test_a_power_curve_for_each_density(read):
    text = "Speed (m/s),Power 1.225 (MW),Power 1.10 (MW),Cp\n4,0.1,0.08,1\n25,2,2,1\n26,0,0,0\n"
    columns = "curve_id table_no air_density_kg_m3 speed_ms power_kw"
    assert read.rows("power_curves", columns, text, "V9.csv") == [
        ("V9", 1, 1.225, 4, 100),
        ("V9", 1, 1.225, 25, 2000),
        ("V9", 2, 1.1, 4, 80),
        ("V9", 2, 1.1, 25, 2000),
    ]
    assert "--unit" in read.refusal("Speed,Power\n4,0.1\n25,2\n")
    assert "several curves" in read.refusal("Speed,Power A,Power B\n4,90,80\n25,900,800\n")


@pytest.mark.parametrize(
    "header", ["N E Wind Speed Ground Level\n", "N  E  Vindhastighet  Markhöjd\n", ""]
)
def test_miuu(read, header):
    found = read(header + "6400000 500000 7,25 10\n6400500 500000 -9999 12\n", "miuu_70m.txt")
    (grid,) = found.reading.atlases
    assert (grid.crs, grid.height_m, grid.cell_width) == ("EPSG:3006", 70, 500)
    rows = found.cells[0].select("x", "y", "speed_ms", "ground_m").rows()
    assert rows == [(500000, 6400000, 7.25, 10), (500000, 6400500, None, 12)]


def test_an_atlas_needs_its_height_and_coordinate_system(read):
    text = "x,y,speed\n1000,5000,7\n1200,5000,8\n"
    assert "--crs" in read.refusal(text, height_m=50)
    assert "--height" in read.refusal(text, crs="EPSG:3006")
    assert read(text, crs="EPSG:3006", height_m=50).reading.atlases[0].cell_width == 200
