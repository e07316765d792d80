import re
from pathlib import Path

import pytest

from windyield.etl.columns.mapping import mapped_headers
from windyield.etl.options import ReadOptions

PAGE = (Path(__file__).parents[3] / "docs" / "tables.md").read_text(encoding="utf-8")
EXAMPLES = dict(re.findall(r"### (.+)\n\n```csv\n([^`]+)```", PAGE))


@pytest.mark.parametrize(
    ("title", "format"),
    [
        ("Wind series", "time series table"),
        ("Cleaning log", "cleaning log"),
        ("Monthly production", "monthly production table"),
        ("Monthly production, wide", "Vindstat Allmonth"),
        ("Meter", "meter table"),
        ("SCADA", "SCADA table"),
        ("SCADA, wide", "SCADA table"),
        ("Assets", "asset table"),
        ("Production index", "production index table"),
        ("Power curve", "power curve table"),
        ("Atlas points", "MIUU grid"),
    ],
)
def test_each_example_is_understood_in_full(read, title, format):
    found = read(EXAMPLES[title])
    assert found.reading.format == format
    assert not found.says("left out")


def test_the_listed_roles_exist():
    roles = re.findall(r"`(\w+)`", PAGE.partition("| Of | Roles |")[2].partition("\n\n")[0])
    assert len(mapped_headers(ReadOptions(columns=dict.fromkeys(roles, ())))) > 40
