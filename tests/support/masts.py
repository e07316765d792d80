"""Synthetic measurements with a known truth."""

import numpy as np
import polars as pl
from scipy.signal import lfilter
from scipy.special import ndtr

from windyield.analysis.channels import Channel


def stamps(count, step_s=600, start="2021-01-01"):
    return np.datetime64(start, "us") + np.arange(count) * np.timedelta64(step_s, "s")


def channel(name, quantity, values, height_m=80, step_s=600, start="2021-01-01", **facts):
    """A NaN among the values is a missing record."""
    values = np.asarray(values, dtype=float)
    times, intervals = stamps(values.size, step_s, start), np.full(values.size, step_s)
    whole = Channel(
        name=name,
        quantity=quantity,
        times=times,
        values=values,
        interval_s=intervals,
        height_m=height_m,
        **facts,
    )
    return whole.where(np.isfinite(values))


def weather(count, seed=0, memory=0.99):
    """Slowly changing standard normal values."""
    shocks = np.random.default_rng(seed).normal(size=count + 1000)
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks)[1000:]


def speeds(count, seed=0, a_ms=8.0, memory=0.99):
    """Weibull with k = 2."""
    return (a_ms * np.sqrt(-np.log(ndtr(-weather(count, seed, memory))))).round(3)


def directions(count, seed=1):
    return (np.random.default_rng(seed).normal(0, 8, count).cumsum() % 360).round(1)


def table(columns, step_s=600, start="2021-01-01"):
    """The text of a plain CSV file."""
    times = stamps(len(next(iter(columns.values()))), step_s, start)
    frame = pl.DataFrame({"Timestamp": times, **columns}).fill_nan(None)
    return frame.write_csv(datetime_format="%Y-%m-%d %H:%M", float_precision=3)
