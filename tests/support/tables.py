"""Texts of small input files with known contents."""

from datetime import datetime, timedelta

from pyproj import Transformer


def months(first, count):
    """`count` months from `first`, as (year, month)."""
    start = first[0] * 12 + first[1] - 1
    return [(number // 12, number % 12 + 1) for number in range(start, start + count)]


def monthly_csv(values, header="Energy", asset="1", first=(2021, 1)):
    rows = [
        f"{asset},{year},{month},{value}"
        for (year, month), value in zip(months(first, len(values)), values, strict=True)
    ]
    return "\n".join([f"ID,Year,Month,{header}", *rows, ""])


def stepped_csv(header, start, end, value, step=timedelta(hours=1)):
    """One row a step from `start` until `end`. `value` is a constant or a function of the time."""
    time, stop, rows = datetime.fromisoformat(start), datetime.fromisoformat(end), []
    while time < stop:
        rows.append(f"{time:%Y-%m-%d %H:%M},{value(time) if callable(value) else value}")
        time += step
    return "\n".join([f"time,{header}", *rows, ""])


def miuu_text(cells):
    """A MIUU grid from (latitude, longitude, speed, ground), put on the 500 m grid."""
    to_sweref = Transformer.from_crs("EPSG:4326", "EPSG:3006")
    rows = []
    for latitude, longitude, speed_ms, ground_m in cells:
        north, east = (
            500 * round(value / 500) for value in to_sweref.transform(latitude, longitude)
        )
        rows.append(f"{north}\t{east}\t{speed_ms}\t{ground_m}")
    return "\n".join(["N\tE\tWind Speed\tGround Level", *rows, ""])


def one_value(project, query):
    return project.sql(query).item()
