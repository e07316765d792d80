import json
from datetime import UTC, datetime, timedelta

import pytest
from filelock import FileLock

from support.projects import cli
from support.web_server import Reply, open_meteo_reply, power_reply, serving
from windyield import Project
from windyield.common.errors import WindyieldError


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as server:
        yield server


def project_of(folder, *sources):
    (folder / "windyield.toml").write_text("".join(f"[[source]]\n{each}\n" for each in sources))
    return Project(folder)


def service(name, url):
    start = datetime.now(UTC).date() - timedelta(days=3)
    return f'service = "{name}"\nurl = "{url}"\nlat = 57.2\nlon = 18.1\nstart = {start}\n'


def test_one_failing_source_stops_no_other_and_shows_no_key(server, tmp_path):
    server.script = [Reply(b'{"reason": "bad key hunter22"}', 403), Reply(b"ID,Month,Energy\n")]
    project_of(
        tmp_path,
        f'url = "{server.url}/a.csv?key=${{TEST_KEY}}&token=typed-in"',
        'path = "local/*.csv"',
        f'url = "{server.url}/files/All%20month.csv"',
    )
    done = cli(tmp_path, "fetch", "--json", env={"TEST_KEY": "hunter22"})
    result = json.loads(done.stdout)
    assert (done.returncode, result["failed"], result["updated"]) == (1, 1, 1)
    (file,) = result["sources"][1]["files"]
    assert file.endswith("/0001/All_month.csv")
    assert (tmp_path / file).exists()
    assert "403 Forbidden (bad key ${TEST_KEY})" in done.stderr
    assert not any(key in done.stdout + done.stderr for key in ("hunter22", "typed-in"))
    assert not (tmp_path / "warehouse.duckdb").exists()


@pytest.mark.parametrize(
    ("name", "reply"), [("nasa-power", power_reply), ("open-meteo", open_meteo_reply)]
)
@pytest.mark.slow
def test_a_run_replaces_provisional_values(server, tmp_path, name, reply):
    project = project_of(tmp_path, service(name, server.url) + 'station = "ref"')
    for speed in (7.0, 8.5):
        server.answer = lambda request, speed=speed: reply(request.query, lambda time: speed)
        project.run()
        query = "SELECT station_id, count(*), avg(value) FROM measurements WHERE quantity = 'speed'"
        assert project.sql(f"{query} GROUP BY ALL").rows() == [("ref", 72, speed)]
    asked = len(server.requests)
    project.status()
    assert len(server.requests) == asked


def test_a_source_that_another_job_is_fetching_is_left_alone(server, tmp_path):
    project = project_of(tmp_path, service("nasa-power", server.url))
    folder = tmp_path / "downloads" / "nasa-power_57.2000_18.1000"
    folder.mkdir(parents=True)
    with FileLock(folder / ".lock"):
        assert "Another job" in project.fetch().sources[0].message
    assert server.requests == []


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ('station = "a"', "either a path, or a url or service"),
        ('path = "a"\nurl = "{url}"', "either a path, or a url or service"),
        ('url = "data.csv"', "starts with https://"),
        ('path = "a"\nretries = 2', "retries is only for"),
        ('url = "{url}"\nservice = "nasa-power"', "needs the site's lat and lon"),
        ('url = "{url}"\nservice = "nasa-power"\nlat = 1\nlon = 1\nstart = 1999', "before 2001"),
    ],
)
def test_a_wrong_entry_says_what_it_needs(server, tmp_path, source, words):
    with pytest.raises(WindyieldError, match=words):
        project_of(tmp_path, source.format(url=server.url)).fetch()
