import math

import pytest

from support.site_file_samples import WRG
from windyield.common.errors import InputError
from windyield.etl.readers.site_files.resource_grid import read_resource_grid

SECTORS = "  2 400 109  200 600 109  200"


@pytest.mark.parametrize(
    "line",
    [
        "WTG 1       412000.010171000.0      20100.010.92 2.000       400.0000",
        "T1          412000.0 10171000.0      20 100.0 10.92 2.000       400.0000",
        "GridPoint     412000  10171000       0  100 10.92  2.00              0",
        "Row 2 number 14   412000  10171000       0  100 10.92  2.00              0",
        "              412000  10171000       0  100 10,92  2,00              0",
        "7\t412000\t10171000\t20\t100\t10.92\t2\t400",
    ],
    ids=["touching", "wider height", "wider A", "long name", "no name", "tabs"],
)
def test_fields_are_read_whether_they_touch_or_are_widened(read_with, line):
    (point,) = read_with(read_resource_grid, line + SECTORS + "\n").rows()
    # With k = 2, the mean is A × √π / 2.
    assert point == pytest.approx((412_000, 10_171_000, 100, 10.92 * math.sqrt(math.pi) / 2))


def test_lines_of_both_kinds_keep_their_order(read_with):
    mixed = WRG.replace("20.0 80.0 8.00", "20.0 80.0 10.00") + "\n"
    assert read_with(read_resource_grid, mixed)["x"].to_list() == [412_000, 412_450]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WRG.replace(" 9.00", " 9.x0"), "line 3.*fields"),
        (WRG.replace(" 9.00", " 90.0"), "line 3.*Weibull A"),
        (WRG.replace("2 1 ", "2 2 "), "fewer points"),
        ("\n", "no point"),
    ],
)
def test_a_damaged_grid_is_refused(read_with, text, words):
    with pytest.raises(InputError, match=words):
        read_with(read_resource_grid, text)
