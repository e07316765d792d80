"""Loads whose headers version 2 of the readers misread are named, and sound ones are not."""

import duckdb
import pytest

from support.projects import project_with
from support.readings import ten_minutes
from windyield.workflows.outdated import outdated_loads


@pytest.mark.slow
def test_signs_in_the_columns_of_old_loads(tmp_path):
    files = {
        "minimum.csv": ten_minutes(["5,4", "6,5"], "time,ws_80 (m/s),other (m/s)"),
        "paired.csv": ten_minutes(["-3,4", "-6,8"], "time,u100 (m/s),v100 (m/s)"),
        "scaled.csv": "Month,Energy (kWh)\n2022-01,3\n2022-02,2\n",
        "sound.csv": ten_minutes(["-3,4,5", "-6,8,6"], "time,u10 (m/s),v10 (m/s),ws_90 (m/s)"),
    }
    project = project_with(tmp_path, files)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute(
            """UPDATE store.loads SET reader = 2, columns = columns
                .replace('other', 'ws_80_min')
                .replace('100.0}]', '10.0}]')
                .replace('(kWh)', '(kWh) x1000')"""
        )
    with project._space.read() as db:
        found = {each.file: (each.reason, each.is_certain) for each in outdated_loads(db)}
    assert found == {
        "minimum.csv": ("a minimum or maximum may have been read as a mean speed", False),
        "paired.csv": ("u and v of different heights were paired", True),
        "scaled.csv": ("a scale in a header may have been missed", False),
    }
