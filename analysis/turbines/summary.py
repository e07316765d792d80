"""Descriptive statistics of a fleet and its regression, for the fleet report."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, cast, get_args

import numpy as np
import polars as pl

from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.models import Turbine, YieldModel
from windyield.analysis.turbines.neighbours.farms import FarmKind

_INTERVAL_ROWS = 6


class Percentiles(NamedTuple):
    """The range and three percentiles of a quantity. All are None if it has no values."""

    lowest: float | None
    p10: float | None
    median: float | None
    p90: float | None
    highest: float | None


class ExclusionStep(NamedTuple):
    """One test of the selection: how many assets fail it, and how many are left afterwards."""

    reason: str
    excluded: int
    remaining: int


class IntervalRow(NamedTuple):
    """The fitted model and its 90% interval at one speed, beside the published model."""

    speed_ms: float
    gaep_kwh_m2: float
    low_kwh_m2: float
    high_kwh_m2: float
    half_width_pct: float
    published_kwh_m2: float


@dataclass(frozen=True, kw_only=True)
class FleetSummary:
    """The figures of the fleet report that are not in `Fleet` itself."""

    assets: int
    exclusions: list[ExclusionStep]
    # The turbines in the regression. `response_pct` and `intercept_pct` are the slope and the
    # intercept of each one's LTM line in % of its GAEP, so that all sizes compare.
    turbines: pl.DataFrame
    # The ends of the earliest and the latest LTM period.
    first_month: date
    last_month: date
    # At evenly spaced speeds over the fleet's range.
    intervals: list[IntervalRow]
    median_half_width_kwh_m2: float
    # A row a farm: its position, `offshore`, and the `error_pct` of the atlas's speed there.
    atlas_errors: pl.DataFrame

    @property
    def atlas_error_range_pct(self) -> tuple[float, float]:
        """The 10th and the 90th percentile of the atlas's error."""
        low, high = np.quantile(self.atlas_errors["error_pct"].to_numpy(), [0.1, 0.9])
        return float(low), float(high)

    def percentiles(self, column: str) -> Percentiles:
        """Return the spread of one column of `turbines`."""
        values = self.turbines[column]
        return Percentiles(*(values.quantile(share, "linear") for share in (0, 0.1, 0.5, 0.9, 1)))


def summarise_fleet(fleet: Fleet) -> FleetSummary:
    """Count the exclusions, scale each turbine's LTM line, and tabulate the model's intervals."""
    turbines = fleet.kept.with_columns(
        response_pct=100 * pl.col("slope") / pl.col("gaep_kwh"),
        intercept_pct=100 * pl.col("intercept") / pl.col("gaep_kwh"),
    )
    speeds_ms = np.linspace(*fleet.speed_range_ms, _INTERVAL_ROWS)
    gaep, low, high = YieldModel("fitted", Turbine(), fleet).interval(speeds_ms)
    published = YieldModel("published", Turbine()).interval(speeds_ms)[0]
    half_width_pct = 100 * (high - gaep) / np.where(gaep > 0, gaep, np.nan)
    rows = np.column_stack([speeds_ms, gaep, low, high, half_width_pct, published])
    exclusions, remaining = [], len(fleet.per_turbine)
    for reason, excluded in fleet.excluded.items():
        remaining -= excluded
        exclusions.append(ExclusionStep(reason, excluded, remaining))
    return FleetSummary(
        assets=len(fleet.per_turbine),
        exclusions=exclusions,
        turbines=turbines,
        first_month=cast(date, turbines["first_month"].min()),
        last_month=cast(date, turbines["last_month"].max()),
        intervals=[IntervalRow(*row) for row in rows.tolist()],
        median_half_width_kwh_m2=float(np.median(high - gaep)),
        atlas_errors=_atlas_errors(fleet),
    )


def _atlas_errors(fleet: Fleet) -> pl.DataFrame:
    models = {kind: fleet.farms.model(kind) for kind in get_args(FarmKind)}
    columns = {"latitude": float, "longitude": float, "offshore": bool, "error_pct": float}
    parts = [
        model.farms.select(
            "latitude", "longitude", offshore=kind == "at sea", error_pct=model.atlas_errors_pct()
        )
        for kind, model in models.items()
        # Small turbines say little about the wind at the height of large ones.
        if len(model.farms) and kind in (fleet.farms.main_kind, "on land", "at sea")
    ]
    return pl.concat([pl.DataFrame(schema=columns), *parts])
