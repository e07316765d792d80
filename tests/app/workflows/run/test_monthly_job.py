"""`init`, `run`, `schedule` and `report --as-of`."""

import json
import re
import subprocess
from datetime import date

import numpy as np
import pytest

from support.pdfs import pdf_text, without_drawing
from support.projects import cli, write_files
from support.tables import monthly_csv, months, one_value, stepped_csv
from windyield import Project, WindyieldError
from windyield.outputs.report_folder import report_path

# Five years of wind, in % of a normal month. Turbines give 1,000 kWh for each %.
WIND = np.random.default_rng(7).uniform(60, 140, 60).round()
INDEX = "Year,Month,Monthly index\n" + "".join(
    f"{year},{month},{wind}\n"
    for (year, month), wind in zip(months((2021, 1), 60), WIND, strict=True)
)
SITE = """
[site.{key}]
latitude = 57
longitude = 18
hub_height_m = 55
rotor_diameter_m = 52
asset = "{asset}"
"""


def energy(count, asset="1", last_share=1.0):
    values = 1000 * WIND[:count] + np.random.default_rng(1).normal(0, 2000, 60)[:count].round()
    values[-1] *= last_share
    return monthly_csv(values.tolist(), asset=asset)


def project_of(folder, files, settings=""):
    write_files(folder, {"windyield.toml": settings, **files})
    return Project(folder)


@pytest.fixture
def operating(tmp_path):
    files = {"inbox/index.csv": INDEX, "inbox/energy-1.csv": energy(36)}
    return project_of(tmp_path, files, SITE.format(key="a", asset="1"))


def test_init_overwrites_nothing_and_its_examples_are_valid_settings(tmp_path):
    project = Project(tmp_path / "new")
    assert [path.name for path in project.init()] == ["windyield.toml", "inbox"]
    assert project.run().errors == ()
    file = project.path / "windyield.toml"
    file.write_text("\n".join(re.findall(r"^# (\[.*\]|\w+ = .*)$", file.read_text(), re.M)))
    assert project.init() == ()
    assert project._space.settings.site["ridge"].losses_pct.wake == 6


def test_run_refuses_a_folder_that_is_no_project(tmp_path):
    with pytest.raises(WindyieldError, match="windyield init"):
        Project(tmp_path).run()
    assert not list(tmp_path.iterdir())


def test_a_run_says_what_changed(tmp_path):
    files = {f"inbox/{asset}.csv": energy(36, asset) for asset in ("fine", "low", "silent")}
    files |= {"inbox/late.csv": energy(35, "late"), "inbox/index.csv": INDEX}
    project = project_of(tmp_path, files)
    assert len(project.run().changes.new_months) == 36
    corrected = energy(37, "fine").replace("fine,2021,1,", "fine,2021,1,1", 1)
    write_files(tmp_path, {"inbox/fine.csv": corrected, "inbox/low.csv": energy(37, "low", 0.5)})
    write_files(tmp_path, {"inbox/late.csv": energy(36, "late")})
    changes = project.run().changes
    new_months = [(each.month, each.assets) for each in changes.new_months]
    assert new_months == [(date(2023, 12, 1), 1), (date(2024, 1, 1), 2)]
    assert [(each.subject, each.month) for each in changes.corrections] == [
        ("fine", date(2021, 1, 1))
    ]
    assert [each.asset_id for each in changes.stopped_reporting] == ["silent"]
    assert [each.asset_id for each in changes.below_index] == ["low"]
    assert changes.below_index[0].share_of_expected_pct == pytest.approx(50, abs=3)
    assert [each.last_month for each in changes.stale_references] == [date(2025, 12, 1)]
    again = project.run().changes
    assert (
        again.new_months == again.corrections == again.stopped_reporting == again.below_index == ()
    )


@pytest.mark.slow
@without_drawing()
def test_reports_are_rewritten_only_when_their_inputs_change(operating):
    assert operating.run().reports == ("reports/a.pdf",)
    write_files(operating.path, {"inbox/other.csv": energy(36, "other")})
    assert operating.run().reports == ()
    (operating.path / "reports/a.pdf").unlink()
    assert operating.run().reports == ("reports/a.pdf",)
    write_files(operating.path, {"inbox/energy-2.csv": energy(48)})
    result = operating.run()
    history = operating.sql("SELECT p50_kwh FROM site_results")["p50_kwh"].to_list()
    assert result.reports == ("reports/a.pdf",)
    assert history == [result.sites[0].previous_p50_kwh, result.sites[0].p50_kwh]


def test_a_report_that_fails_keeps_its_old_pdf_and_stops_no_other(operating, monkeypatch):
    def publish(template, result, path, *_, **__):
        if result.site_id == "a":
            raise ZeroDivisionError("in a chart")
        write_files(path.parent, {path.name: "new"})

    monkeypatch.setattr("windyield.outputs.pdf.publish", publish)
    sites = "".join(SITE.format(key=x, asset=y) for x, y in (("a", 1), ("bad", "nobody"), ("c", 1)))
    write_files(operating.path, {"windyield.toml": sites, "reports/a.pdf": "old"})
    result = operating.run()
    assert result.reports == ("reports/c.pdf",)
    assert [error.partition(":")[0] for error in result.errors] == ["Site bad", "Site a"]
    assert result.errors[1].endswith("reports/a.pdf is from an earlier run.")
    assert (operating.path / "reports/a.pdf").read_text() == "old"
    assert "ZeroDivisionError: in a chart" in (operating.path / result.log).read_text()


@pytest.mark.slow
def test_one_bad_file_source_or_site_stops_no_other(operating):
    settings = '[[source]]\npath = "gone.csv"\n' + SITE.format(key="bad", asset="nobody")
    settings += SITE.format(key="good", asset="1")
    write_files(
        operating.path, {"inbox/a.csv": "shopping,list\nmilk,2\n", "windyield.toml": settings}
    )
    done = cli(operating.path, "run", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["loaded"], result["failed"]) == (1, 2, 2)
    assert result["reports"] == ["reports/good.pdf"]
    log = (operating.path / result["log"]).read_text()
    for name in ("gone.csv", "a.csv", "nobody"):
        assert name in done.stderr and name in log
    assert operating.sql("SELECT ok, len(errors), log FROM runs").rows() == [
        (False, 3, result["log"])
    ]


def test_a_broken_project_file_leaves_a_log_and_a_row(tmp_path):
    project = project_of(tmp_path, {"inbox/e.csv": monthly_csv([1])})
    project.run()
    write_files(tmp_path, {"windyield.toml": "[sorce]"})
    with pytest.raises(WindyieldError, match="source"):
        project.run()
    assert project.sql("SELECT ok FROM runs")["ok"].to_list() == [True, False]
    assert sum("sorce" in log.read_text() for log in (tmp_path / "logs").iterdir()) == 1


@pytest.mark.slow
def test_an_undone_load_is_not_brought_back(tmp_path):
    files = {"inbox/a.csv": monthly_csv([1]), "b.csv": monthly_csv([1, 2])}
    project = project_of(tmp_path, files, '[[source]]\npath = "b.csv"')
    project.run()
    project.undo(1)
    project.undo(2)
    assert project.run().unchanged == 2
    assert project.sql("FROM monthly_production").is_empty()


def test_a_file_that_goes_back_to_an_earlier_version_is_pointed_out(tmp_path):
    warnings = [
        project_of(tmp_path, {"inbox/e.csv": monthly_csv([kwh])}).run().warnings
        for kwh in (1, 2, 1)
    ]
    assert warnings[:2] == [(), ()]
    assert "undo 2" in warnings[2][0]


def test_the_inbox_leaves_a_file_to_the_options_that_a_source_or_ingest_gave_it(tmp_path):
    mast = stepped_csv("speed", "2021-01-01", "2021-01-02", 5)
    files = {"inbox/a.csv": mast, "inbox/b.csv": mast + "\n", "inbox/c.csv": mast + "\n\n"}
    sources = '[[source]]\npath = "inbox/a*"\nstation = "ridge"\n'
    sources += '[[source]]\npath = "inbox/c.csv"\ncolumn = {speed = "absent"}\n'
    project = project_of(tmp_path, files, sources)
    project.ingest(tmp_path / "inbox/b.csv", station="hill")
    result = project.run()
    assert (result.loaded, result.unchanged, result.failed) == (1, 1, 1)
    assert set(project.sql("FROM stations")["station_id"]) == {"hill", "ridge"}


@pytest.mark.slow
def test_changing_a_source_s_options_reads_its_files_again(tmp_path):
    write_files(tmp_path, {"m.csv": stepped_csv("speed", "2021-01-01 12:00", "2021-01-02", 5)})
    for zone, hour in (("UTC+1", 11), ("UTC+2", 10), ("UTC+1", 11)):
        project = project_of(tmp_path, {}, f'[[source]]\npath = "m.csv"\ntimezone = "{zone}"')
        project.run()
        assert project.sql("SELECT hour(min(time_utc)), count(*) FROM measurements").row(0) == (
            hour,
            12,
        )


@without_drawing()
@pytest.mark.slow
def test_as_of_uses_the_stored_settings_and_leaves_out_later_loads(operating):
    first = operating.run().sites[0].p50_kwh
    losses = SITE.format(key="a", asset="1") + "[site.a.losses_pct]\ncurtailment = 10\n"
    write_files(operating.path, {"windyield.toml": losses})
    operating.ingest(*write_files(operating.path, {"more.csv": energy(48, last_share=1.2)}))
    assert operating.assess("a", as_of=2).p50_kwh == pytest.approx(first, rel=1e-9)


@pytest.mark.slow
def test_as_of_gives_the_numbers_of_then_after_new_data_settings_and_an_undo(operating):
    with without_drawing():
        first = operating.run().sites[0].p50_kwh
        write_files(operating.path, {"inbox/energy-2.csv": energy(48, last_share=1.2)})
        second = operating.run().sites[0].p50_kwh
        losses = SITE.format(key="a", asset="1") + "[site.a.losses_pct]\ncurtailment = 10\n"
        write_files(operating.path, {"windyield.toml": losses})
        operating.undo(3)
        assert operating.report("a").p50_kwh == pytest.approx(0.9 * first)
        stored = (operating.path / "warehouse.duckdb").read_bytes()
        assert first != second
        assert operating.report("a", as_of=2).p50_kwh == pytest.approx(first, rel=1e-9)
    assert operating.report("a", as_of=3).p50_kwh == pytest.approx(second, rel=1e-9)
    assert "as of load 3" in pdf_text(operating.path / "reports/a-as-of-3.pdf")
    assert (operating.path / "warehouse.duckdb").read_bytes() == stored


@pytest.mark.parametrize("name", ["../up", "/etc/x", "a\\b", "a:b\n", "con", "..", "å" * 300])
def test_any_site_key_gives_a_plain_file_in_reports(tmp_path, name):
    path = report_path(tmp_path, name)
    assert path.parent == tmp_path / "reports"
    assert re.fullmatch(r"[\w-]+\.pdf", path.name) and len(path.name.encode()) < 200
    assert path != report_path(tmp_path, name + "?")


@pytest.mark.slow
def test_the_cron_line_runs_the_job_with_no_path_or_working_folder(tmp_path):
    project = project_of(tmp_path / "Åsa's 100% wind", {"inbox/e.csv": monthly_csv([1])})
    line = project.schedule("cron", day=3, at="5:30")
    command = line.split(" ", 5)[5].replace(r"\%", "%")
    subprocess.run(["/bin/sh", "-c", command], env={}, cwd="/", check=True)
    assert one_value(project, "SELECT ok FROM runs")


def test_the_cron_line_has_the_time_and_escapes_percent_signs(tmp_path):
    line = Project(tmp_path / "100% wind").schedule("cron", day=3, at="5:30")
    assert line.startswith("30 5 3 * * ") and r"100\% wind" in line


def test_the_systemd_timer_and_windows_task_name_the_day_and_project(tmp_path):
    project = Project(tmp_path / "my wind")
    units = project.schedule("systemd", day=3, at="05:30")
    assert "OnCalendar=*-*-03 05:30" in units and f'"-C" "{project.path}" "run"' in units
    task = project.schedule("windows", day=3, at="05:30")
    assert "/SC MONTHLY /D 3 /ST 05:30" in task and f'-C \\"{project.path}\\" run"' in task
    with pytest.raises(WindyieldError, match="1 to 28"):
        project.schedule(day=31)


def test_status_says_what_is_loaded_how_fresh_and_what_is_wrong(tmp_path):
    mast = stepped_csv("speed", "2021-01-01", "2021-01-02", lambda time: 5 if time.hour else 80)
    project = Project(tmp_path)
    project.ingest(*write_files(tmp_path, {"e.csv": monthly_csv([5, -1]), "mast.csv": mast}))
    status = project.status()
    (station,) = status.stations
    assert [load.file for load in status.loads] == ["e.csv", "mast.csv"]
    assert status.production.last_month == date(2021, 2, 1)
    assert station.flagged_pct == pytest.approx(100 / 24)
    assert abs(station.age_days - (date.today() - date(2021, 1, 1)).days) <= 1
    assert "1 2021-02: negative energy" in cli(tmp_path, "status").stdout
