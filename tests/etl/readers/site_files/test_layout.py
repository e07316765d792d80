from datetime import date

import pytest

from windyield.common.errors import InputError
from windyield.etl.files import limits
from windyield.etl.readers.site_files.layout import read_layout

US_FEET, METRES = "EPSG:2277", "EPSG:32614"


@pytest.mark.parametrize(
    ("text", "crs", "x"),
    [
        ("X (ft),Y (ft)\n0,0\n1000,0\n", None, 304.8),
        ("x_ft,y_ft\n0,0\n1000,0\n", None, 304.8),
        ("X,Y\nft,ft\n0,0\n1000,0\n", None, 304.8),
        ("X,Y\n0 ft,0 ft\n1000 ft,0 ft\n", None, 304.8),
        ("X,Y,Unit\n0,0,ft\n1000,0,ft\n", None, 304.8),
        ("Coordinates in feet\nX,Y\n0,0\n1000,0\n", None, 304.8),
        ("Farm in Kansas. Hub heights in feet\nX,Y\n0,0\n1000,0\n", None, 1000),
        ("Ft Worth. Elevation in ft. Towers of 300 ft\nX,Y\n0,0\n1000,0\n", None, 1000),
        ("State Plane (ftUS)\nX,Y\n0,0\n1000,0\n", US_FEET, 1000),
        ("Easting (US survey feet),Northing\n0,0\n1000,0\n", None, 304.8),
        ("X (1000 m),Y (1000 m)\n0,0\n0.45,0.2\n", None, 450),
        ("X (km),Y (km)\n0,0\n0.45,0.2\n", None, 450),
        ("X (UTM 14N),Y (UTM 14N)\n0,0\n1000,0\n", METRES, 1000),
        ("X (ft),Y (ft)\n0,0\n1000,0\n", METRES, 304.8),
        ("X (ft),Y (ft)\n0,0\n3000000,0\n", US_FEET, 3_000_000),
        ("X,Y\n0,0\n3000000,0\n", US_FEET, 3_000_000),
        ("X (m),Y (m)\n0,0\n1200,0\n", US_FEET, 3937),
    ],
)
def test_coordinates_come_in_the_unit_of_the_crs(read_with, text, crs, x):
    turbines, _ = read_with(read_layout, text, crs=crs)
    assert turbines.select("x", "is_degrees").row(1) == (pytest.approx(x, rel=1e-9), False)


def test_x_and_y_that_span_less_than_a_rotor_are_degrees(read_with):
    turbines, _ = read_with(read_layout, "X,Y\n18.15,57.18\n18.16,57.18\n", crs=US_FEET)
    assert turbines.select("x", "is_degrees").row(0) == (18.15, True)


@pytest.mark.parametrize(
    "head",
    [
        "X,Y,Hub height (ft),Rotor diameter [ft]",
        "Coordinates in m, heights in ft, diameters in ft\nX,Y,Hub height,Rotor diameter",
        "All lengths in feet\nX,Y,Hub height,Rotor diameter",
    ],
)
def test_sizes_in_feet(read_with, head):
    turbines, _ = read_with(read_layout, f"{head}\n0,0,250,200\n")
    assert turbines.select("hub_height_m", "rotor_diameter_m").row(0) == (76.2, 60.96)


@pytest.mark.parametrize(
    ("cells", "ratios"), [((105, 98), (1.05, 0.98)), ((1.2, 1), (1.012, 1.01))]
)
def test_speed_ratios_in_percent(read_with, cells, ratios):
    text = "X,Y,Speed-up (%)\n0,0,{}\n500,0,{}\n".format(*cells)
    assert read_with(read_layout, text)[0]["speed_ratio"].to_list() == pytest.approx(ratios)


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ("X (yd),Y (yd),Z", "column 'X \\(yd\\)'.*'yd' is not a known unit.*in the header"),
        ("X [D],Y [D],Z", "in rotor diameters"),
        ("Distances in miles\nX,Y,Z", "in miles', and X and Y have no unit"),
        ("X (ft),Y (ft),Hub height", "no unit, and other lengths in the file are in feet"),
        ("State Plane (ftUS)\nX,Y,Z", "says 'State Plane.*X and Y have no unit"),
        ("Layout (ft)\nX (m),Y (m),Hub height", "other lengths in the file are in feet"),
        ("X,Y,Height (m a.s.l.)", "above sea level"),
        ("X (EPSG:32615),Y,Z", "says EPSG:32615, and the site's crs is EPSG:32614"),
    ],
)
def test_what_is_not_understood_is_asked(read_with, head, words):
    with pytest.raises(InputError, match=words):
        read_with(read_layout, f"{head}\n0,0,100\n500,0,100\n", crs=METRES)


def test_at_sea_a_height_above_sea_level_is_the_hub_s(read_with):
    turbines, _ = read_with(read_layout, "X,Y,Hub height (m MSL)\n0,0,105\n", is_offshore=True)
    assert turbines["hub_height_m"].to_list() == [105]


def test_ratings_and_dates(read_with):
    text = "X,Y,Rated power (MW),Commissioned\n0,0,2.3,2018-09\n500,0,0,planned\n900,0,3,2012\n"
    turbines, unused = read_with(read_layout, text)
    assert turbines.select("rated_kw", "commissioned").rows() == [
        (2300, date(2018, 9, 1)),
        (None, None),
        (3000, date(2012, 1, 1)),
    ]
    assert unused == []


def test_an_unclear_rating_or_date_costs_only_its_column(read_with):
    text = "X,Y,Rated power,Commissioned\n0,0,2.3,01/02/2018\n500,0,3,03/04/2018\n"
    turbines, unused = read_with(read_layout, text)
    assert turbines.select("rated_kw", "commissioned").rows() == [(None, None)] * 2
    assert unused == ["Rated power", "Commissioned"]


def test_a_table_over_the_limit_is_refused(read_with):
    rows = "".join(f"{500 * at},0\n" for at in range(limits.MAX_LAYOUT_ROWS + 1))
    with pytest.raises(InputError, match="10,001 rows, and the limit is 10,000"):
        read_with(read_layout, f"X,Y\n{rows}")


def test_an_empty_column_of_ids_is_replaced_by_numbers(read_with):
    turbines, _ = read_with(read_layout, "Turbine,X,Y\n,0,0\n,500,0\n")
    assert turbines["turbine_id"].to_list() == ["1", "2"]
