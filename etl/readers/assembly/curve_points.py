"""The points of a power curve, checked and ended at the cut-out."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from windyield.etl.files.source import Source

STANDARD_DENSITY_KG_M3 = 1.225
_POINTS = pl.Schema(dict.fromkeys(("speed_ms", "power_kw", "thrust_coefficient"), pl.Float64))


def points_to_cut_out(
    source: Source,
    points: Sequence[tuple[float, float]],
    cut_out_ms: float | None,
    thrusts: Mapping[float, float] | None = None,
) -> pl.DataFrame:
    """Speeds and powers in kW, in order, and ending at the cut-out. `thrusts` are by speed."""
    speeds, powers = np.array(sorted(points), dtype=float).reshape(-1, 2).T
    producing = speeds[powers > 0]
    if len(producing) < 2 or not np.isfinite([speeds, powers]).all() or speeds[0] < 0:
        raise source.error("a power curve needs two or more speeds with power")
    if (np.diff(speeds) == 0).any():
        raise source.error("the power curve lists a speed twice", "Keep one of them.")
    # A cut-out such as 22.5 m/s can lie between the last speed with power and the first without.
    last_ms = producing[-1]
    if cut_out_ms and producing[0] < cut_out_ms < last_ms + 1:
        last_ms = cut_out_ms
    kept = np.append(speeds[speeds < last_ms], last_ms)
    running = speeds <= producing[-1]
    curve = {"speed_ms": kept, "power_kw": np.interp(kept, speeds[running], powers[running])}
    known = sorted(pair for pair in (thrusts or {}).items() if pair[0] <= producing[-1])
    if any(thrust > 0 for _, thrust in known):
        at_ms, coefficients = np.array(known).T
        curve["thrust_coefficient"] = np.interp(kept, at_ms, coefficients)
    return pl.DataFrame(curve).match_to_schema(_POINTS, missing_columns="insert")
