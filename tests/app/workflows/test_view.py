"""`view`, in a real browser."""

import shutil
from contextlib import contextmanager

import numpy as np
import polars as pl
import pytest
from playwright.sync_api import sync_playwright

from support.projects import project_with, write_files
from support.scada import as_csv, limited, turbine
from windyield import WindyieldError
from windyield.workflows import view

STATION = 'Å, "x" </script><img src=x onerror=alert(1)>'
CUP = "Spd80mN <b>$$x$$</b>"
SPIKE_AT = 4321
HIGHEST = """Math.max(...windyield.panels[0].sources.flatMap(([, source]) => [...source.data.y])
    .filter(isFinite))"""


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if path is None:
        pytest.skip(
            "There is no Chromium on the PATH, so the page of `view` was not tried in a browser."
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@contextmanager
def opened(browser, path):
    """Any error, dialog or request fails the test."""
    page, trouble = browser.new_page(viewport={"width": 1300, "height": 900}), []
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on(
        "request", lambda r: r.url.startswith(("file:", "blob:", "data:")) or trouble.append(r.url)
    )
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-ready]")
    yield page
    page.close()
    assert trouble == []


@pytest.fixture
def mast(tmp_path):
    records = turbine()
    speeds = records["Wind speed (m/s)"]
    columns = {
        "Time": records["Time"],
        CUP: speeds.clone().scatter([SPIKE_AT, 100], [61.0, 99.0]),
        "Spd80mS": speeds * 1.01,
        "Dir78m": np.arange(len(speeds)) * 0.7 % 360,
    }
    options = {
        "timezone": "Etc/GMT-1",
        "stamp": "end",
        "column": {"speed": [CUP, "Spd80mS"]},
        "height": 80,
    }
    return project_with(
        tmp_path, {"mast.csv": as_csv(pl.DataFrame(columns))}, station=STATION, **options
    )


def drag(page, start, end):
    box = page.locator("#panels").bounding_box()
    page.mouse.move(start, box["y"] + 130)
    page.mouse.down()
    page.mouse.move(end, box["y"] + 130, steps=3)
    page.mouse.up()
    page.wait_for_selector("#keep:enabled")


@pytest.mark.slow
def test_a_selection_is_read_back_as_exactly_those_records(browser, mast):
    result = mast.view(STATION)
    with opened(browser, result.file) as page:
        assert page.inner_text("h1") == STATION
        assert page.evaluate(HIGHEST) == pytest.approx(61)
        drag(page, 400, 450)
        page.click("#keep")
        page.fill("#log", page.input_value("#log").splitlines()[0])
        page.click("#zoom-in")
        page.wait_for_function("() => windyield.panels[1].drawn === windyield.window")
        drag(page, 600, 700)
        page.fill("#reason", 'Ice, "heavy"')
        selected, (first_ms, end_ms) = (
            page.inner_text("#selected"),
            page.evaluate("windyield.period"),
        )
        page.click("#keep")
        with page.expect_download() as download:
            page.click("#save")
        download.value.save_as(mast.path / "log.csv")
    with pytest.raises(WindyieldError, match="already in UTC"):
        mast.ingest(mast.path / "log.csv", timezone="Etc/GMT-1")
    mast.ingest(mast.path / "log.csv")
    ((channel, count, first, last),) = mast.sql(
        """SELECT channel, count(*) AS n, epoch_ms(min(time_utc)) AS a, epoch_ms(max(time_utc)) AS b
        FROM measurements WHERE flag = 'manual' GROUP BY channel"""
    ).rows()
    assert (channel, first, last + 600_000) == (CUP, first_ms, end_ms)
    assert selected == f"Selected: {count} values."
    assert 30 < count < 120


@pytest.mark.slow
def test_a_thinned_record_keeps_its_spike(browser, mast, monkeypatch):
    monkeypatch.setattr(view, "MAX_VALUES", 1500)
    result = mast.view(STATION)
    assert result.is_thinned
    with opened(browser, result.file) as page:
        assert page.evaluate(HIGHEST) == pytest.approx(61)


@pytest.mark.slow
def test_scada_has_power_against_speed(browser, tmp_path):
    project = project_with(
        tmp_path, {"t.csv": as_csv(limited(turbine(), "2021-01-10", "2021-01-14", 0)[0])}
    )
    with opened(browser, project.view("T1", end="2021-01").file) as page:
        sizes = page.evaluate(
            "traces.filter((trace) => trace.isDots).map((trace) => trace.x.length)"
        )
    assert sum(sizes) == 31 * 144
    assert sizes[2] == pytest.approx(4 * 144, abs=12)


def test_a_period_limits_the_page_and_an_empty_one_is_refused(tmp_path):
    write_files(tmp_path, {"windyield.toml": '[report]\ncredits = "By <them>"'})
    project = project_with(tmp_path, {"t.csv": as_csv(turbine())}, kind="series")
    result = project.view("T1", start="2021-02-01", end="2021-02-02")
    assert (result.values, result.channels) == (2 * 288, 2)
    assert "By &lt;them&gt;" in result.file.read_text(encoding="utf-8")
    with pytest.raises(WindyieldError, match="no records in this period"):
        project.view("T1", start="2030")
