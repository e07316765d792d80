"""Refreshing only what a load touches gives what a rebuild of everything gives."""

import random
from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest

from support.projects import write_files
from support.scada import SPEED, turbine
from windyield import Project
from windyield.etl.loading.refresh import refresh_loads
from windyield.etl.warehouse.access import scratch_copy

TABLES = [
    *("meter_spans", "meter_overlaps", "asset_months", "meter_months", "production", "events"),
    *("series", "superseded", "flags", "channel_months", "channels"),
]


def contents(db):
    def rounded(row):
        return repr([round(x, 6) if isinstance(x, float) else x for x in row])

    return {name: sorted(map(rounded, db.rows(f"FROM derived.{name}"))) for name in TABLES}


def assert_equals_a_rebuild(project):
    with scratch_copy(project.path / "warehouse.duckdb") as db:
        stored = contents(db)
        for name in TABLES:
            db.execute(f"DELETE FROM derived.{name}")
        refresh_loads(db, db.column("SELECT load_id FROM store.loads"))
        assert stored == contents(db)


def any_file(draw):
    """Records or a log of any step, zone and span, which often overlap others."""
    start = datetime(2023, 1, 1) + timedelta(days=draw.randrange(100), minutes=draw.choice([0, 30]))
    zone, asset = draw.choice(["Z", "+02:00", "-05:00"]), draw.choice("AAB")
    step = timedelta(hours=draw.choice([0.5, 1, 1, 24]))
    times = [start + at * step for at in range(int(timedelta(draw.randrange(4, 50)) / step))]
    header, cells = draw.choice(
        [
            (
                "Wind speed (m/s),Power (kW)",
                lambda: f"{draw.uniform(6, 9):.2f},{draw.randint(500, 900)}",
            )
        ]
        * 3
        + [("State", lambda: draw.choice(["Running", "Fault"]))]
        + [("Code,On/Off", lambda: f"{draw.randint(7, 9)},{draw.choice(['On', 'Off'])}")]
    )
    rows = "".join(f"{asset},{time.isoformat()}{zone},{cells()}\n" for time in times)
    return f"Turbine,Time,{header}\n{rows}"


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_any_loads_and_withdrawals(tmp_path, seed):
    draw, project = random.Random(seed), Project(tmp_path)
    for load_id in range(1, 13):
        project.ingest(*write_files(tmp_path, {f"{load_id}.csv": any_file(draw)}))
        if load_id % 4 == 0:
            assert_equals_a_rebuild(project)
            project.undo(load_id - draw.randrange(4))
            assert_equals_a_rebuild(project)


@pytest.mark.slow
def test_a_turbines_new_month_gets_the_flags_of_a_full_check(tmp_path):
    records = turbine(until="2021-04-01")
    speeds = records[SPEED].to_numpy().copy()
    march = 59 * 144
    # Only with March is the second spell long enough to count as stuck.
    speeds[1000:1100], speeds[march - 8 : march + 8], speeds[march - 300] = 7.123, 8.123, 45
    records = records.with_columns(pl.Series(SPEED, speeds))
    project = Project(tmp_path)
    for name, part in {"a.csv": records[:march], "b.csv": records[march:]}.items():
        project.ingest(*write_files(tmp_path, {name: part.write_csv()}))
        result = project.qc("T1")
    assert project.sql("SELECT count(from_utc) FROM store.qc_runs").item() == 1
    query = "SELECT time_utc FROM measurements WHERE quantity = 'speed' AND flag NOTNULL ORDER BY 1"
    faulty = np.r_[1000:1100, march - 300, march - 8 : march + 8]
    assert project.sql(query)["time_utc"].to_list() == records["Time"].gather(faulty).to_list()
    assert result == project.qc("T1")
    assert_equals_a_rebuild(project)
