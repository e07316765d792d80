"""Validate the points of a power curve and end it at the cut-out speed."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from windyield.etl.files.source import Source

STANDARD_DENSITY_KG_M3 = 1.225
_CURVE_SCHEMA = pl.Schema(dict.fromkeys(("speed_ms", "power_kw", "thrust_coefficient"), pl.Float64))


def points_to_cut_out(
    source: Source,
    points: Sequence[tuple[float, float]],
    cut_out_ms: float | None,
    thrusts: Mapping[float, float] | None = None,
) -> pl.DataFrame:
    """Return a power curve as a frame that is sorted by speed and ends at the cut-out.

    `points` are pairs of speed in m/s and power in kW. `thrusts` maps speeds to thrust
    coefficients, which are interpolated to the curve's speeds. Without a usable `cut_out_ms`, the
    curve ends at the last speed with power.
    """
    speeds, powers = np.array(sorted(points), dtype=float).reshape(-1, 2).T
    producing_ms = speeds[powers > 0]
    if len(producing_ms) < 2 or not np.isfinite([speeds, powers]).all() or speeds[0] < 0:
        raise source.error("a power curve needs two or more speeds with power")
    if (np.diff(speeds) == 0).any():
        raise source.error("the power curve lists a speed twice", "Keep one of them.")
    # A cut-out such as 22.5 m/s can lie between the last speed with power and the first without.
    last_ms = producing_ms[-1]
    if cut_out_ms and producing_ms[0] < cut_out_ms < last_ms + 1:
        last_ms = cut_out_ms
    curve_speeds_ms = np.append(speeds[speeds < last_ms], last_ms)
    is_running = speeds <= producing_ms[-1]
    curve = {
        "speed_ms": curve_speeds_ms,
        "power_kw": np.interp(curve_speeds_ms, speeds[is_running], powers[is_running]),
    }
    thrust_points = sorted(pair for pair in (thrusts or {}).items() if pair[0] <= producing_ms[-1])
    if any(thrust > 0 for _, thrust in thrust_points):
        thrust_speeds_ms, coefficients = np.array(thrust_points).T
        curve["thrust_coefficient"] = np.interp(curve_speeds_ms, thrust_speeds_ms, coefficients)
    return pl.DataFrame(curve).match_to_schema(_CURVE_SCHEMA, missing_columns="insert")


def negative_power_note(curves: pl.DataFrame) -> str | None:
    """Return a note on the lowest power of the curves if it is negative, or else None."""
    lowest = curves.filter(pl.col("power_kw") < 0).bottom_k(1, by="power_kw")
    for speed_ms, power_kw in lowest.select("speed_ms", "power_kw").iter_rows():
        return (
            f"The curve has negative power, down to {power_kw:,g} kW at {speed_ms:g} m/s, which "
            "lowers its energy. If that is not what the turbine draws, correct it to 0."
        )
    return None
