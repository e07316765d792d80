"""Figures that commands derive from a finished site result."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from windyield.analysis.site.result import SiteResult

# Parallel sums differ in their last digits from run to run.
_TOLERANCE = 1e-6


def total_loss_kwh(result: SiteResult) -> float:
    """Return the yearly energy between the gross energy and the P50."""
    return result.gross_kwh - result.p50_kwh


def turbine_table(result: SiteResult) -> pl.DataFrame:
    """Return the gross and net energy of each turbine, one row a turbine.

    Without a layout or several meters, every turbine has an equal share of the site's energy.
    """
    if rows := result.per_turbine or (result.kind == "operating" and result.details.turbines):
        return pl.DataFrame([vars(each) for each in rows], infer_schema_length=None)
    turbines = result.site["turbines"]
    return pl.select(
        turbine_id=pl.int_range(1, turbines + 1).cast(pl.String),
        gross_kwh=result.gross_kwh / turbines,
        net_kwh=result.p50_kwh / turbines,
    )


def changed_level(result: SiteResult, stored: Mapping[str, Any]) -> tuple[str, float] | None:
    """Name the first P-value that differs from a stored result's, and give the stored value."""
    levels = [("P50", result.p50_kwh, stored["p50_kwh"])]
    for years, name in ((10, "ten-year P90"), (1, "one-year P90")):
        levels.append(
            (name, result.horizons[years].p90_kwh, stored["horizons"][str(years)]["p90_kwh"])
        )
    changed = ((name, then) for name, now, then in levels if abs(now - then) > _TOLERANCE * then)
    return next(changed, None)
