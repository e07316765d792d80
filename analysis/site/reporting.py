"""Figures that commands derive from a finished site result."""

import polars as pl

from windyield.analysis.site.result import SiteResult

# Parallel sums differ in their last digits from run to run.
_P50_TOLERANCE = 1e-6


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


def p50_differs(p50_kwh: float, reported_kwh: float) -> bool:
    """Return whether a recalculated P50 differs from the reported one by more than rounding."""
    return abs(p50_kwh - reported_kwh) > _P50_TOLERANCE * reported_kwh
