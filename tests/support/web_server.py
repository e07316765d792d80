"""A real HTTP server on loopback, and the replies of the two reanalysis services."""

import json
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    # Bytes sent before the connection is dropped.
    cut_at: int | None = None
    silent: bool = False


@dataclass
class Request:
    path: str
    query: dict
    headers: dict


class Server(ThreadingHTTPServer):
    """Gives the replies in `script` first, then those of `answer(request)`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.script = [], []
        self.answer = lambda request: Reply(status=404)
        self.closing = threading.Event()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parts = urlsplit(self.path)
        request = Request(parts.path, dict(parse_qsl(parts.query)), dict(self.headers))
        self.server.requests.append(request)
        reply = self.server.script.pop(0) if self.server.script else self.server.answer(request)
        if reply.silent:
            self.server.closing.wait(30)
            return
        self.send_response(reply.status)
        for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(reply.body[: reply.cut_at])

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    with Server() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


def _hours(first, last):
    start, end = (datetime.fromisoformat(day) for day in (first, last))
    return [start + timedelta(hours=hour) for hour in range(24 * ((end - start).days + 1))]


def power_reply(query, speed=lambda time: 7.0):
    """NASA POWER's JSON for a query. `speed` gives None where there is no value yet."""
    speeds = {f"{time:%Y%m%d%H}": speed(time) for time in _hours(query["start"], query["end"])}
    constants = {"WD50M": 270.0, "T2M": 10.0, "PS": 100.2}
    parameter = {
        name: {
            hour: -999.0 if value is None else constants.get(name, value)
            for hour, value in speeds.items()
        }
        for name in query["parameters"].split(",")
    }
    units = {"WS50M": "m/s", "WD50M": "Degrees", "T2M": "C", "PS": "kPa"}
    place = [float(query["longitude"]), float(query["latitude"]), 12.5]
    document = {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": place},
        "properties": {"parameter": parameter},
        "header": {"fill_value": -999.0, "time_standard": query["time-standard"].upper()},
        "parameters": {name: {"units": units[name]} for name in parameter},
    }
    return Reply(json.dumps(document).encode())


def open_meteo_reply(query, speed=lambda time: 7.0):
    times = _hours(query["start_date"], query["end_date"])
    others = {"wind_direction_100m": 270, "temperature_2m": 10.0, "surface_pressure": 1002.0}
    hourly = {
        "time": [f"{time:%Y-%m-%dT%H:%M}" for time in times],
        "wind_speed_100m": [speed(time) for time in times],
        **{name: [value] * len(times) for name, value in others.items()},
    }
    document = {
        "latitude": float(query["latitude"]),
        "longitude": float(query["longitude"]),
        "generationtime_ms": datetime.now().microsecond,
        "utc_offset_seconds": 0,
        "timezone": "GMT",
        "elevation": 12.0,
        "hourly_units": dict(zip(hourly, ["iso8601", "m/s", "°", "°C", "hPa"], strict=True)),
        "hourly": hourly,
    }
    return Reply(json.dumps(document).encode())
