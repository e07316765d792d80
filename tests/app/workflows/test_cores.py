"""Work on several cores gives what one core gives."""

import os
import time
from functools import partial

import pytest

from support import winds
from support.projects import project_with, write_files
from support.scada import as_csv, turbine
from windyield import Project
from windyield.outputs.json_text import to_document
from windyield.workflows.cores import Helpers, helpers


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 2)


def started(cores):
    """The helper's process."""
    return next(cores.ahead(lambda: iter([os.getpid()] * 2)))


def test_steps_that_a_helper_fails_at_are_taken_here(two_cores):
    home = os.getpid()

    def steps():
        yield "first", os.getpid()
        yield ("second", home) if os.getpid() == home else os._exit(1)

    with helpers(1) as cores:
        helper = started(cores)
        assert list(cores.ahead(steps)) == [("first", helper), ("second", home)]


def test_helpers_take_part_and_the_order_is_kept(two_cores):
    def job(number):
        time.sleep(0.02)
        return number, os.getpid()

    with helpers(1) as cores:
        assert started(cores) != os.getpid()
        numbers, processes = zip(*cores.each([partial(job, n) for n in range(30)]), strict=True)
    assert numbers == tuple(range(30))
    assert len(set(processes)) == 2


def test_the_work_of_a_helper_that_dies_is_done_here(two_cores):
    home = os.getpid()

    def job(number):
        time.sleep(0.02)
        return number if os.getpid() == home else os._exit(1)

    with helpers(1) as cores:
        started(cores)
        assert cores.each([partial(job, n) for n in range(10)]) == list(range(10))
        with pytest.raises(ZeroDivisionError):
            cores.each([lambda: 1, lambda: 1 / 0])


def test_many_files_load_as_they_do_one_by_one_and_a_bad_one_costs_no_other(tmp_path, two_cores):
    records = turbine(until="2021-01-25")
    files = {f"days/{day:02}.csv": as_csv(records.slice(144 * day, 144)) for day in range(24)}
    files["days/11.csv"] = files["days/11.csv"].replace("2021-", "x")
    write_files(tmp_path, files)
    result = Project(tmp_path).ingest(tmp_path / "days", kind="series", keep_going=True)
    assert [each.load_id for each in result.files] == [*range(1, 12), None, *range(12, 24)]
    query = """SELECT load_id, dayofyear(min(time_utc)) AS day, sum(value) AS total
        FROM measurements WHERE quantity = 'speed' GROUP BY 1 ORDER BY 1"""
    totals = records["Wind speed (m/s)"].to_numpy().reshape(24, -1).sum(axis=1)
    days = [day for day in range(24) if day != 11]
    expected = [(n, day + 1, pytest.approx(totals[day])) for n, day in enumerate(days, 1)]
    assert Project(tmp_path).sql(query).rows() == expected


def test_what_jobs_share_reaches_a_helper(two_cores):
    def job(place, letters):
        time.sleep(0.02)
        return letters[place], os.getpid()

    with helpers(1) as cores:
        started(cores)
        for text in ("abcdefghijklmnop", "ponmlkjihgfedcba"):
            jobs = [partial(job, place) for place in range(16)]
            letters, processes = zip(*cores.each(jobs, shared=[text]), strict=True)
            assert ("".join(letters), len(set(processes))) == (text, 2)


def test_a_network_is_the_same_on_one_core_and_on_two(tmp_path, monkeypatch):
    project = project_with(
        tmp_path, {f"{x.name}.csv": winds.as_csv(x) for x in winds.stations(6, years=1)}
    )
    study = partial(project.network, methods=["linear", "auto"], months=3, pairs="best")
    alone, each, by_helper = to_document(study()), Helpers.each, []

    def once_started(cores, jobs, progress, shared):
        started(cores)
        jobs = [partial(lambda job, x: (job(x), os.getpid()), job) for job in jobs]
        parts, processes = zip(*each(cores, jobs, lambda _: time.sleep(0.2), shared), strict=True)
        by_helper.extend(set(processes) - {os.getpid()})
        return list(parts)

    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr(Helpers, "each", once_started)
    assert to_document(study()) == alone
    assert by_helper
