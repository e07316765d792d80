"""Split a record into campaigns. A campaign is a row of True for the months it measures."""

from collections.abc import Callable

import numpy as np

from windyield.analysis.arrays import Bools, Ints

_RANDOM_CAMPAIGNS = 50


def _blocks(total: int, length: int, _seed: int) -> Ints:
    """Return consecutive campaigns that do not overlap, as rows of month numbers."""
    return np.arange(total // length * length).reshape(-1, length)


def _sliding(total: int, length: int, _seed: int) -> Ints:
    """Return a campaign that starts in each month."""
    return np.arange(total - length + 1)[:, None] + np.arange(length)


def _diced(total: int, length: int, seed: int) -> Ints:
    """Return two campaigns for each block of twice the length: its odd and its even months."""
    doubled = _blocks(total, 2 * length, seed)
    return doubled.reshape(-1, length, 2).transpose(0, 2, 1).reshape(-1, length)


def _random(total: int, length: int, seed: int) -> Ints:
    """Return campaigns of months that are drawn at random."""
    draws = np.random.default_rng(seed).random((_RANDOM_CAMPAIGNS if total > length else 0, total))
    return draws.argsort(axis=1)[:, :length]


SPLITS: dict[str, Callable[[int, int, int], Ints]] = {
    "blocks": _blocks,
    "sliding": _sliding,
    "diced": _diced,
    "random": _random,
}


def split_record(record: Bools, length: int, split: str, seed: int) -> Bools:
    """Split the months from the first to the last of `record` into campaigns of `length`.

    The result is by campaign and month.
    """
    months = np.flatnonzero(record)
    if not len(months) or months[-1] - months[0] < length:
        return np.zeros((0, len(record)), dtype=np.bool_)
    chosen = months[0] + SPLITS[split](int(months[-1] - months[0]) + 1, length, seed)
    campaigns = np.zeros((len(chosen), len(record)), dtype=np.bool_)
    campaigns[np.arange(len(chosen))[:, None], chosen] = True
    return campaigns
