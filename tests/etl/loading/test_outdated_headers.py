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


@pytest.mark.slow
def test_signs_of_other_formats_and_that_rereading_clears_them(tmp_path):
    curve = "".join(
        f'<DataPoint WindSpeed="{speed}" PowerOutput="{watts}" ThrustCoEfficient="0.5"/>'
        for speed, watts in ((4, 5e4), (12, 2e6), (25, 2e6))
    )
    files = {
        "assets.csv": "ID,Rated power (kW),Commissioned\nA,600,1995-01-01\n",
        "curve.wtg": '<WindTurbineGenerator Description="T" RotorDiameter="80">'
        f'<PerformanceTable AirDensity="1.225"><DataTable>{curve}</DataTable></PerformanceTable>'
        "</WindTurbineGenerator>",
        "facts.csv": "ID,Rated power (kW)\nC,600\n",
        "lidar.csv": ten_minutes([5, 6], "time,speed (m/s)"),
        "meter.csv": ten_minutes([5, 3], "time (UTC+1),Energy (kWh)"),
        "plain.csv": "Month,Energy\n2022-01,3\n2022-02,2\n",
        "season.csv": "2022-23\nID,Dec (kWh),Jan (kWh)\nB,3,2\n",
        "utc.csv": ten_minutes([5, 3], "time (UTC),Energy (kWh)"),
    }
    project = project_with(tmp_path, files)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute(
            """UPDATE store.loads SET reader = 2;
            UPDATE store.loads SET format = 'Vindbrukskollen' WHERE file = 'assets.csv';
            UPDATE store.assets SET commissioned = '1900-01-01' WHERE asset_id = 'A';
            UPDATE store.stations SET kind = 'lidar';
            INSERT INTO store.logger_columns (load_id, station_id, header, channel, gain, shift)
            SELECT load_id, 'lidar', 'ws', 'ws', 1, 0 FROM store.loads WHERE file = 'facts.csv'"""
        )
    with project._space.read() as db:
        found = {each.file: each.reason for each in outdated_loads(db)}
    assert found == {
        "assets.csv": "1900-01-01 was taken as a date",
        "curve.wtg": "it may be of a stall-regulated turbine",
        "facts.csv": "it may describe motion-corrected wind",
        "lidar.csv": "its station's description has changed",
        "meter.csv": "its months are those of UTC, and not of its own time zone",
        "plain.csv": "a unit was assumed, which the file may state",
        "season.csv": "its months may run into the next year",
    }
    project.ingest(reread=True)
    assert project.status().outdated == ()
