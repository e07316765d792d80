"""Synthetic stations under one weather, and short ways to run the MCP analysis on them."""

from dataclasses import replace

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

from windyield.analysis.mcp.campaigns import FitOptions
from windyield.analysis.mcp.correction import McpRequest, correct_to_long_term
from windyield.analysis.mcp.registry import METHODS
from windyield.analysis.timeline import PeriodMeans, align

START = np.datetime64("2001-01-01T00")
# As the studies do: on small matrices, BLAS threads mostly wait for each other.
threadpool_limits(1)


def record(name, speeds, directions=None, start=START):
    speeds = np.array(speeds, dtype=float)
    directions = np.broadcast_to(np.nan if directions is None else directions, speeds.shape)
    return PeriodMeans(name, start + np.arange(len(speeds)), speeds, directions.astype(float))


def _slow_noise(random, count, hours):
    kernel = np.exp(-np.arange(5 * hours) / hours)
    noise = random.standard_normal(count + len(kernel) - 1)
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "valid")


def stations(count=2, years=2, seed=0, noise=0.15):
    """Stations a, b, ..., each with its own noise and its own speed-up by direction."""
    random = np.random.default_rng(seed)
    hours = int((np.datetime64(f"{2001 + years}-01-01T00") - START).astype(int))
    weather = 1.5 + 4.5 * _slow_noise(random, hours, 24), 4.5 * _slow_noise(random, hours, 24)
    records = []
    for name in "abcdefgh"[:count]:
        east, north = (part + 4.5 * noise * _slow_noise(random, hours, 4) for part in weather)
        angle = np.arctan2(east, north)
        speed_up = random.uniform(0.9, 1.2) + 0.12 * np.cos(angle + random.uniform(0, 6))
        records.append(record(name, np.hypot(east, north) * speed_up, np.degrees(angle) % 360))
    return records


def between(one, first, until):
    return rows_of(one, (one.times >= np.datetime64(first)) & (one.times < np.datetime64(until)))


def rows_of(one, rows):
    return PeriodMeans(one.name, one.times[rows], one.speeds_ms[rows], one.directions_deg[rows])


def scaled(one, factor, since="1900"):
    factors = np.where(one.times >= np.datetime64(since), factor, 1)
    return replace(one, speeds_ms=one.speeds_ms * factors)


def run_mcp(site, *references, method="auto", sectors=12, order=1, **request):
    site_wind, *winds = align([site, *references], "hour")
    return correct_to_long_term(
        site_wind, winds, McpRequest(METHODS[method], FitOptions(sectors, order), **request)
    )


def as_csv(one):
    times = one.times.astype("datetime64[ms]")
    columns = {"time": times, "speed": one.speeds_ms, "direction": one.directions_deg}
    frame = pl.DataFrame(columns, nan_to_null=True)
    return frame.write_csv(datetime_format="%Y-%m-%d %H:%M", float_precision=3)
