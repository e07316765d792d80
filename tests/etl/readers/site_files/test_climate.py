import pytest

from support.site_file_samples import LIB, TAB
from windyield.common.errors import InputError
from windyield.etl.readers.site_files.climate import read_climate

ROWS = "\n0,40,18,2\n180,60,27,2\n"


@pytest.mark.parametrize(
    ("head", "a_ms"),
    [
        ("Sector,Frequency,A (km/h),k", 5),
        ("Sector,Frequency,A_kmh,k", 5),
        ("Sector,Frequency,A,k\ndeg,%,mph,-", 8.04672),
        ("Speeds in knots\nSector,Frequency,A,k", 9.26),
        ("Wind in Kent\nSector,Frequency,A (Weibull),k", 18),
    ],
)
def test_weibull_a_comes_in_metres_a_second(read_with, head, a_ms):
    assert read_with(read_climate, head + ROWS).a_ms[0] == pytest.approx(a_ms)


@pytest.mark.parametrize(
    ("text", "height_m"),
    [
        ("Sector,Frequency,A,k" + ROWS, None),
        ("Sector,Frequency,A (50 m),k" + ROWS, 50),
        ("Mast of 80 m\nSector,Frequency,A at 100 m [m/s],k" + ROWS, 100),
        (
            "Climate at 200 ft; elevation 120 m; roughness 0.03 m\nSector,Frequency,A,k" + ROWS,
            60.96,
        ),
        ("400 m from the shore, atlas grid 250 m\nSector,Frequency,A,k" + ROWS, None),
        ("North Sea grid point at 50 m elevation 0 m\nSector,Frequency,A,k" + ROWS, 50),
        ("Height (m): 60\nSector,Frequency,A,k" + ROWS, 60),
        ("Mean 7.5 m/s. Site 300 m a.s.l.\nSector,Frequency,A,k" + ROWS, None),
        ("Sector,Frequency,A,k,Height\n0,40,8,2,70\n180,60,9,2,70\n", 70),
    ],
)
def test_a_weibull_table_s_own_height_is_read(read_with, text, height_m):
    assert read_with(read_climate, text).height_m == height_m


def test_a_tab_s_factor_may_account_for_the_unit_in_its_title(read_with):
    text = TAB.replace("mast", "mast (MCPd), in knots").replace("4 1.00", "4 0.514")
    assert read_with(read_climate, text).upper_edges_ms[0] == pytest.approx(2.056)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sector,Frequency,A (Bft),k" + ROWS, "'Bft' is not a known unit.*in the header"),
        ("Mast 60 m, hub 100 m\nSector,Frequency,A,k" + ROWS, "heights 60 and 100 m"),
        ("Wind at 70 m MSL\nSector,Frequency,A,k" + ROWS, "above sea level.*header of A"),
        (TAB.replace("mast", "mast, speed (mph)"), "line 1.*'mph'"),
        (TAB.replace("mast", "mast at 80 ft"), "line 1.*80 ft"),
        (LIB.replace("Ridge", "Ridge in knots "), "line 1.*'knots'"),
        (LIB.replace("50.0 100.0", "100.0 50.0"), "do not rise"),
        ("Title\n57 18 80\n0\n1\n2\n3\n", "0 sectors"),
    ],
)
def test_an_unclear_or_impossible_climate_is_refused(read_with, text, words):
    with pytest.raises(InputError, match=words):
        read_with(read_climate, text)
