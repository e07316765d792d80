"""Writes WAsP's frequency table, within WindFarmer's limits on bins and sectors."""

import logging
from os import PathLike
from pathlib import Path

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.wind.frequencies import sector_counts
from windyield.common import VERSION
from windyield.common.errors import UsageError, WindyieldError
from windyield.outputs.whole_file import written_whole

log = logging.getLogger("windyield")
_MOST_BINS, _MOST_SECTORS = 50, 36


def is_tab(path: str | PathLike[str] | None) -> bool:
    return path is not None and Path(path).suffix.lower() == ".tab"


def write_tab(
    path: str | PathLike[str],
    title: str,
    place: tuple[float, float] | None,
    height_m: float | None,
    speeds_ms: Floats,
    directions_deg: Floats,
    sectors: int,
) -> None:
    """The first bin is 0 to 0.5 m/s, and the others are 1 m/s wide."""
    if sectors > _MOST_SECTORS:
        raise UsageError(f"A .tab has at most {_MOST_SECTORS} sectors. Lower --sectors.")
    if not np.isfinite(directions_deg).any():
        raise WindyieldError(f"A .tab needs directions, and {title} has none. Load a vane too.")
    if not height_m:
        raise WindyieldError(
            f"A .tab needs the height of {title}. Load its file again with --height."
        )
    if place is None:
        log.warning(
            "The station has no position, so the .tab has 0 and 0. `ingest` takes --lat and --lon."
        )
    upper_ms = np.arange(min(int(speeds_ms.max() + 1.5), _MOST_BINS)) + 0.5
    counts = sector_counts(speeds_ms, directions_deg, sectors, np.append(0, upper_ms))
    totals = counts.sum(axis=1)
    per_mille = 1000 * counts / np.where(totals, totals, 1)[:, None]
    latitude, longitude = place or (0, 0)
    lines = [
        " ".join(f"{title}, mean {speeds_ms.mean():.3f} m/s, by windyield {VERSION}".split()),
        f"{latitude:.5f} {longitude:.5f} {height_m:.2f}",
        f"{sectors} 1.00 0.00",
        " " * 5 + "".join(f"{share:9.3f}" for share in 100 * totals / totals.sum()),
        *(
            f"{edge:5.1f}" + "".join(f"{share:9.3f}" for share in row)
            for edge, row in zip(upper_ms, per_mille.T, strict=True)
        ),
    ]
    with written_whole(Path(path)) as draft:
        draft.write_bytes("".join(f"{line}\r\n" for line in lines).encode("ascii", "replace"))
