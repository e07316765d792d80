"""An asset's months are those of its site or its file. Every meter here makes 1 kWh an hour."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from support.projects import project_with, write_files
from support.tables import stepped_csv
from windyield import WindyieldError
from windyield.etl.loading.rewind import rewind
from windyield.etl.warehouse.access import scratch_copy

PARIS = ZoneInfo("Europe/Paris")


def with_offsets(start, end, zone=PARIS):
    first, last = (datetime.fromisoformat(x).replace(tzinfo=zone).timestamp() for x in (start, end))
    times = (datetime.fromtimestamp(at, zone) for at in range(int(first), int(last), 3600))
    return "time,energy_kwh\n" + "".join(f"{time.isoformat()},1\n" for time in times)


def months(project, asset="m"):
    return project.sql(
        f"""SELECT month(month), coalesce(energy_kwh, partial_energy_kwh), round(coverage_pct, 2)
        FROM monthly_production WHERE asset_id = '{asset}' ORDER BY month"""
    ).rows()


def add(project, name, text, **options):
    project.ingest(*write_files(project.path, {name: text}), **options)


def test_offsets_in_the_stamps_give_the_months_also_in_monthly_files(tmp_path):
    project = project_with(tmp_path, {"a.csv": with_offsets("2023-02-01", "2023-04-01")}, asset="m")
    add(project, "b.csv", with_offsets("2023-04-01", "2023-05-01"), asset="m")
    add(project, "c.csv", with_offsets("2023-10-01", "2023-11-01"), asset="m")
    assert months(project) == [(2, 672, 100), (3, 743, 100), (4, 720, 100), (10, 745, 100)]
    assert project.sql("FROM internal.asset_months").height == 9


def test_days_stay_in_their_month(tmp_path):
    days = stepped_csv("energy_kwh", "2023-03-01", "2023-05-01", 24, timedelta(days=1))
    write_files(tmp_path, {"windyield.toml": '[site.s]\nasset = "m"\ntimezone = "NZ"'})
    project = project_with(tmp_path, {"m.csv": days})
    add(project, "local.csv", days, timezone="Europe/Paris", asset="local")
    assert months(project) == months(project, "local") == [(3, 744, 100), (4, 720, 100)]


def test_a_file_in_another_zone_moves_no_closed_month_and_loses_no_hour(tmp_path):
    january = with_offsets("2023-01-01", "2023-02-01", UTC)
    project = project_with(tmp_path, {"a.csv": january}, asset="m")
    add(project, "b.csv", with_offsets("2023-02-01", "2023-03-01"), asset="m")
    assert months(project) == [(1, 744, 100), (2, 671, 100)]


@pytest.mark.slow
def test_a_sites_zone_overrules_the_files_until_it_is_removed(tmp_path):
    project = project_with(tmp_path, {"m.csv": with_offsets("2023-01-01", "2023-03-01", UTC)})
    write_files(tmp_path, {"windyield.toml": '[site.s]\nasset = "m"\ntimezone = "UTC-3:30"'})
    assert months(project) == [(12, 3, 0.4), (1, 744, 100), (2, 669, 99.55)]
    write_files(tmp_path, {"windyield.toml": ""})
    assert months(project) == [(1, 744, 100), (2, 672, 100)]


def test_turbines_take_their_grid_meters_months(tmp_path):
    write_files(tmp_path, {"windyield.toml": '[site.s]\nasset = "m"\ngrid_meter = "grid"'})
    project = project_with(tmp_path, {"m.csv": with_offsets("2023-01-01", "2023-02-01", UTC)})
    add(project, "grid.csv", with_offsets("2023-01-01", "2023-02-01"))
    assert months(project) == [(1, 743, 99.87), (2, 1, 0.15)]


def test_an_asset_has_one_zone(tmp_path):
    sites = "".join(f'[site.s{hours}]\nasset = "m"\ntimezone = "UTC+{hours}"\n' for hours in (1, 2))
    write_files(tmp_path, {"windyield.toml": sites})
    with pytest.raises(WindyieldError, match="s1 and s2"):
        project_with(tmp_path, {"m.csv": with_offsets("2023-01-01", "2023-01-03")})


@pytest.mark.slow
def test_rewinding_takes_a_sites_zone_back(tmp_path):
    project = project_with(tmp_path, {"m.csv": with_offsets("2023-01-01", "2023-02-01", UTC)})
    write_files(tmp_path, {"windyield.toml": '[site.s]\nasset = "m"\ntimezone = "UTC+2"'})
    add(project, "other.csv", with_offsets("2023-01-01", "2023-01-03"))
    query = "SELECT energy_kwh FROM derived.meter_months WHERE asset_id = 'm' ORDER BY month"
    with scratch_copy(tmp_path / "warehouse.duckdb") as db:
        assert db.column(query) == [742, 2]
        rewind(db, load_id=1, write_id=1)
        assert db.column(query) == [744]
