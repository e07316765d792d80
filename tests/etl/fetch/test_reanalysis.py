from datetime import date, datetime

import pytest

from support.web_server import Reply, open_meteo_reply, power_reply
from windyield.etl.fetch import reanalysis
from windyield.etl.fetch.client import Client
from windyield.etl.fetch.endpoint import Endpoint, FetchError
from windyield.etl.fetch.folder import stored_downloads
from windyield.etl.fetch.services import SERVICES


def update(server, folder, today, start="2021-12-01", service="nasa-power", retries=2):
    point = reanalysis.Point(SERVICES[service], 57.5, -18.25, date.fromisoformat(start))
    client = Client(Endpoint(server.url), 5, retries)
    server.requests.clear()
    return list(reanalysis.update(client, point, folder, date.fromisoformat(today)))


def asked(server):
    return [(request.query["start"], request.query["end"]) for request in server.requests]


@pytest.fixture
def power(server):
    server.answer = lambda request: power_reply(request.query)
    return server


def test_it_asks_a_year_at_a_time_in_utc_until_yesterday(power, tmp_path):
    files = update(power, tmp_path, "2022-07-01")
    assert asked(power) == [("20211201", "20211231"), ("20220101", "20220630")]
    query = power.requests[0].query
    assert (query["time-standard"], query["longitude"]) == ("utc", "-18.2500")
    assert files == stored_downloads(tmp_path)
    assert files[0].read_bytes() == power_reply(query).body


def test_it_then_asks_only_for_provisional_and_missing_days(power, tmp_path):
    update(power, tmp_path, "2022-07-01")
    update(power, tmp_path, "2022-08-01")
    # 3 March was 120 days old on 1 July.
    assert asked(power) == [("20220304", "20220731")]
    update(power, tmp_path, "2022-08-01", start="2021-11-20")
    assert asked(power) == [("20211120", "20211130"), ("20220404", "20220731")]


def test_a_deleted_reply_is_fetched_again(power, tmp_path):
    update(power, tmp_path, "2022-07-01")[0].unlink()
    update(power, tmp_path, "2022-07-01")
    assert asked(power)[0] == ("20211201", "20211231")


def test_a_damaged_reply_is_reported_and_its_days_are_fetched_again(power, tmp_path, caplog):
    december = update(power, tmp_path, "2022-07-01")[0]
    december.write_text('{"properties": null')
    update(power, tmp_path, "2022-07-01")
    assert asked(power)[0] == ("20211201", "20211231")
    assert f"{december} is damaged" in caplog.text


def test_the_same_values_are_not_kept_twice_but_revised_ones_are(server, tmp_path):
    def fetch(speed):
        server.answer = lambda request: open_meteo_reply(request.query, lambda time: speed)
        return update(server, tmp_path, "2021-12-10", service="open-meteo")

    assert [len(fetch(speed)) for speed in (7.0, 7.0, 7.5)] == [1, 0, 1]
    query = server.requests[0].query
    assert (query["models"], query["wind_speed_unit"]) == ("era5", "ms")


def test_days_that_the_service_does_not_have_yet_are_asked_for_again(server, tmp_path):
    def speed(time):
        return 7.0 if time < datetime(2021, 12, 28, 6) else None

    server.answer = lambda request: power_reply(request.query, speed)
    (file,) = update(server, tmp_path, "2022-01-03")
    assert file.name == "2021-12-01_to_2021-12-27_fetched_2022-01-03.json"
    with pytest.raises(FetchError, match="no wind for 2021-12-28 to 2021-12-31"):
        update(server, tmp_path, "2022-06-01")


def test_it_resumes_after_the_last_whole_year(power, tmp_path):
    power.answer = lambda request: (
        Reply(status=500) if request.query["start"] > "2022" else power_reply(request.query)
    )
    with pytest.raises(FetchError, match=r"500.*Tried 3 times"):
        update(power, tmp_path, "2022-07-01")
    power.answer = lambda request: power_reply(request.query)
    update(power, tmp_path, "2022-07-01")
    assert asked(power) == [("20220101", "20220630")]


FAULTS = {
    "503 Service Unavailable": Reply(b"<html>Down</html>", 503),
    "web page": Reply(b"\n<!DOCTYPE html><title>Maintenance</title>"),
    "empty": Reply(b""),
    "was cut off": Reply(b'{"properties": {"parameter": {}}}', cut_at=9),
    "is cut off": Reply(b'{"properties": {"para'),
    "not the service's": Reply(b'{"messages": []}'),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_bad_reply_is_named_and_never_kept(server, tmp_path, words):
    server.answer = lambda request: FAULTS[words]
    with pytest.raises(FetchError, match=words):
        update(server, tmp_path, "2021-12-03", retries=0)
    assert stored_downloads(tmp_path) == []


def test_faults_are_retried_with_doubling_waits(power, tmp_path, waits):
    power.script = list(FAULTS.values())
    assert len(update(power, tmp_path, "2021-12-03", retries=6)) == 1
    assert waits == [2, 4, 8, 16, 32, 64]


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (Reply(b'{"error": true, "reason": "Latitude is wrong"}', 400), "400.*Latitude is wrong"),
        (Reply(b'{"messages": ["Bad start", "Bad end"]}', 422), "422.*Bad start; Bad end"),
        (Reply(b"<html>No</html>", 422), "422"),
    ],
)
def test_a_refused_request_is_not_repeated(server, tmp_path, reply, words):
    server.answer = lambda request: reply
    with pytest.raises(FetchError, match=words):
        update(server, tmp_path, "2021-12-03")
    assert len(server.requests) == 1


def test_a_hole_inside_a_year_is_named_and_asked_for_again(server, tmp_path):
    def holed(time):
        return None if datetime(2021, 12, 10, 5) <= time < datetime(2021, 12, 13) else 7.0

    server.answer = lambda request: power_reply(request.query, holed)
    for _ in range(2):
        assert "2021-12-10 to 2021-12-12" in update(server, tmp_path, "2022-07-01")[-1].message
    assert asked(server)[0] == ("20211210", "20211212")
    server.answer = lambda request: power_reply(request.query)
    assert update(server, tmp_path, "2022-07-01")[0].name.startswith("2021-12-10_to_2021-12-12")
    update(server, tmp_path, "2022-07-01")
    assert asked(server) == [("20220304", "20220630")]
