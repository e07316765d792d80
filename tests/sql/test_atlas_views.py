"""Squares, their filter, icing, and the atlas speed at the hub."""

import pytest

from support.projects import project_with, write_files
from support.tables import miuu_text, one_value
from windyield.etl.squares import square_at

GOTLAND = (57.179, 18.148)
TURBINES = """ID,Rated power,Square,Latitude,Longitude,Diameter,Hub height
between,850,I5i,,,52,55
above,850,I5i,,,52,120
placed,850,,57.179,18.148,52,50
abroad,850,,48.0,5.0,52,50
"""


def two_cells(speeds=(7, 8)):
    return miuu_text([(*GOTLAND, speeds[0], 10), (57.2, 18.2, speeds[1], 20)])


def gotland_project(folder):
    files = {"miuu_50m.txt": two_cells(), "miuu_60m.txt": two_cells((7.4, 8.4)), "t.csv": TURBINES}
    return project_with(folder, files)


@pytest.fixture(scope="module")
def gotland(tmp_path_factory):
    """A project that tests only read."""
    return gotland_project(tmp_path_factory.mktemp("gotland"))


def hub_speeds(project):
    return dict(project.sql("SELECT asset_id, atlas_speed_ms FROM assets").rows())


def test_a_square_gives_its_mean_and_coordinates_their_own_cell(gotland):
    assert hub_speeds(gotland) == {
        "between": pytest.approx(7.7),
        # The power law through 7.5 m/s at 50 m and 7.9 m/s at 60 m has the exponent 0.284990.
        "above": pytest.approx(7.9 * 2**0.284990, abs=1e-4),
        "placed": 7,
        "abroad": None,
    }
    assert one_value(gotland, "SELECT asset_id FROM assets WHERE atlas_extrapolated") == "above"


def test_a_later_grid_corrects_its_cells_until_it_is_undone(tmp_path):
    gotland = gotland_project(tmp_path)
    corrected = miuu_text([(*GOTLAND, 6, 10), (57.16, 18.1, 7, 10)])
    load_id = (
        gotland.ingest(*write_files(gotland.path, {"new_50m.txt": corrected})).files[0].load_id
    )
    assert hub_speeds(gotland)["placed"] == 6
    assert one_value(gotland, "SELECT speeds_ms[1] FROM grid_squares") == 7
    gotland.undo(load_id)
    assert hub_speeds(gotland)["placed"] == 7


def test_the_centre_of_i5i(gotland):
    assert square_at(*GOTLAND) == "I5i"
    assert square_at(48.0, 5.0) is None
    centre = gotland.sql("SELECT latitude, longitude FROM grid_squares").row(0)
    assert centre == pytest.approx(GOTLAND, abs=0.001)


def test_the_square_filter(tmp_path):
    cases = [
        ((6.1, 8.1), (110, 210), None),
        ((6.1, 8.2), (10, 20), "speeds span more than 2 m/s"),
        ((7, 7), (110, 211), "ground spans more than 100 m"),
        ((7, 7), (95, 105), "ground spans two icing bands"),
    ]
    # Each case has two cells in a square of its own: a square is 0.15° from south to north.
    cells = [
        (GOTLAND[0] + 0.15 * number + north, GOTLAND[1], speed, ground)
        for number, (speeds, grounds, _) in enumerate(cases)
        for north, speed, ground in zip((0, 0.02), speeds, grounds, strict=True)
    ]
    project = project_with(tmp_path, {"miuu_50m.txt": miuu_text(cells)})
    squares = project.sql("SELECT suitable, reason FROM grid_squares ORDER BY latitude")
    assert squares.rows() == [(not reason, reason) for _, _, reason in cases]


def test_the_icing_table_of_medin(gotland):
    table = gotland.sql(
        """SELECT list(icing_loss_pct(ground, latitude) ORDER BY latitude) AS losses
        FROM unnest([NULL, 100, 300, 500, 700, 701]) AS g (ground),
            unnest([59, 63, 64]) AS l (latitude)
        GROUP BY ground ORDER BY ground NULLS FIRST"""
    )
    assert table["losses"].to_list() == [
        [0, 2, 4], [0, 2, 4], [2, 4, 6], [3, 6, 8], [4, 8, 10], [8, 11, 12],
    ]  # fmt: skip


def test_the_icing_table_holds_only_in_sweden(tmp_path):
    swedish = {
        "Kiruna": (67.86, 20.23),
        "Åre": (63.4, 13.08),
        "Sälen": (61.16, 13.26),
        "Umeå": (63.83, 20.26),
        "Malmö": (55.6, 13),
        "Visby": (57.63, 18.3),
        "Haparanda": (65.84, 24.1),
    }
    foreign = {
        "Oslo": (59.91, 10.75),
        "Røros": (62.57, 11.38),
        "Narvik": (68.44, 17.43),
        "Vaasa": (63.1, 21.6),
        "Åland": (60.1, 19.94),
        "Copenhagen": (55.68, 12.57),
        "Soria": (41.8, -2.5),
    }
    rows = "".join(
        f"{name},2000,{lat},{lon},650\n" for name, (lat, lon) in (swedish | foreign).items()
    )
    project = project_with(
        tmp_path, {"assets.csv": f"ID,Rated power (kW),Latitude,Longitude,Ground level\n{rows}"}
    )
    iced = project.sql("SELECT asset_id FROM assets WHERE icing_loss_pct > 0")
    assert set(iced["asset_id"]) == set(swedish)
