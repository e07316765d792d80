"""Writes WAsP's frequency table (.tab), within WindFarmer's limits on bins and sectors."""

import logging
from os import PathLike
from pathlib import Path

from windyield.analysis.arrays import Floats
from windyield.analysis.wind.tab_table import tab_table
from windyield.common import VERSION
from windyield.common.errors import UsageError, WindyieldError
from windyield.outputs.whole_file import written_whole

log = logging.getLogger("windyield")
_MAX_SECTORS = 36


def is_tab(path: str | PathLike[str] | None) -> bool:
    """Return whether a path names a .tab file."""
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
    """Write speeds and directions as a .tab file. `place` is the latitude and longitude."""
    if sectors > _MAX_SECTORS:
        raise UsageError(f"A .tab has at most {_MAX_SECTORS} sectors. Lower --sectors.")
    table = tab_table(speeds_ms, directions_deg, sectors)
    if table is None:
        raise WindyieldError(f"A .tab needs directions, and {title} has none. Load a vane too.")
    if not height_m:
        raise WindyieldError(
            f"A .tab needs the height of {title}. Load its file again with --height."
        )
    if place is None:
        log.warning(
            "The station has no position, so the .tab has 0 and 0. `ingest` takes --lat and --lon."
        )
    latitude, longitude = place or (0, 0)
    lines = [
        " ".join(f"{title}, mean {table.mean_ms:.3f} m/s, by windyield {VERSION}".split()),
        f"{latitude:.5f} {longitude:.5f} {height_m:.2f}",
        f"{sectors} 1.00 0.00",
        " " * 5 + "".join(f"{share:9.3f}" for share in table.sector_pct),
        *(
            f"{edge:5.1f}" + "".join(f"{share:9.3f}" for share in row)
            for edge, row in zip(table.upper_edges_ms, table.per_mille, strict=True)
        ),
    ]
    with written_whole(Path(path)) as draft:
        draft.write_bytes("".join(f"{line}\r\n" for line in lines).encode("ascii", "replace"))
