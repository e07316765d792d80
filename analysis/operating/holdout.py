"""The test of the P-values: estimate from the months before a date, and score the years after."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from windyield.analysis.limitations import Limitation
from windyield.analysis.months import year_of
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.degradation import degradation_of, kept_share
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.indices import sound_indices
from windyield.analysis.operating.model import AssetModel, fit_asset
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.uncertainty import known_wind_terms
from windyield.analysis.site.fleet_experience import EXPERIENCE, Experience
from windyield.analysis.site.uncertainty import TAIL, Term, Z, exceeded_kwh, horizon
from windyield.common.result import Result

MONTHS_BEFORE = 24
_SIZE_EDGES_KW = (100, 500, 2000)
SIZES = ("under 0.1 MW", "0.1 to 0.5 MW", "0.5 to 2 MW", "2 MW and more", "plants", "unknown size")


@dataclass(frozen=True)
class PredictedYear:
    """One asset's calendar year, or the mean of several that begin with it."""

    asset_id: str
    year: int
    p50_kwh: float
    sigma_pct: float
    actual_kwh: float
    tail: float = 0

    def exceeded_kwh(self, z: float) -> float:
        return exceeded_kwh(self.p50_kwh, self.sigma_pct, z, self.tail)


@dataclass(frozen=True)
class Trial:
    """With a `mean_of_years` of 1 each later year is scored, and otherwise the first ones' mean."""

    start: np.datetime64
    mean_of_years: int = 1
    is_wind_known: bool = True
    draws: int = DRAWS
    seed: int = SEED


@dataclass(frozen=True)
class Scores:
    """The error is actual / P50 − 1, which a year of no output leaves finite."""

    asset_years: int
    median_error_pct: float
    median_abs_error_pct: float
    median_sigma_pct: float
    p75_exceeded_pct: float
    p90_exceeded_pct: float
    p99_exceeded_pct: float
    coverage80_pct: float


@dataclass(frozen=True, repr=False)
class HoldoutResult(Result, Scores):
    holdout_from: date
    assets: int
    years: dict[int, Scores]
    # Assets that were not scored, counted by reason.
    skipped: dict[str, int]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()
    mean_of_years: int = 1
    is_wind_known: bool = True
    by_size: dict[str, Scores] = field(default_factory=dict)
    # One row a prediction.
    table: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False)


def scored_periods(
    record: MeterRecord, references: Sequence[MonthlyIndex], trial: Trial
) -> list[MeterRecord]:
    """Whole calendar years from the start on, zero months and all."""
    later = record.months >= trial.start
    if trial.is_wind_known:
        later &= covered_by_all(references, record.months)
    in_year = year_of(record.months)
    years = in_year[0] + np.flatnonzero(np.bincount(in_year[later] - in_year[0]) == 12)
    if trial.mean_of_years == 1:
        return [record.where(in_year == year) for year in years]
    first = year_of(np.array([trial.start + 11])) + np.arange(trial.mean_of_years)
    return [record.where(np.isin(in_year, first))] if np.isin(first, years).all() else []


def references_then(references: Sequence[MonthlyIndex], start: np.datetime64) -> list[MonthlyIndex]:
    """As they stood when `start` began, without the faults that could be seen then."""
    return sound_indices([each.where(each.months < start) for each in references], start)[0]


def predict(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    then: Sequence[MonthlyIndex],
    periods: Sequence[MeterRecord],
    trial: Trial,
) -> list[PredictedYear]:
    """With the fit, degradation and uncertainty that `aep` would have given from `then`."""
    before = record.where(record.months < trial.start)
    if trial.is_wind_known:
        used = [each for each in references if each.station_id in {x.station_id for x in then}]
        return with_known_wind(fit_asset(before, then, trial.draws, trial.seed), used, periods)
    result = estimate_energy(before, then, trial.draws, trial.seed)
    last = np.datetime64(result.last_month, "M")
    return [
        _predicted(each, last, result.p50_kwh, result.uncertainty, result.drift.rate_pct)
        for each in periods
    ]


def with_known_wind(
    model: AssetModel,
    references: Sequence[MonthlyIndex],
    periods: Sequence[MeterRecord],
    fleets: Experience = EXPERIENCE,
    tail: float = TAIL,
) -> list[PredictedYear]:
    degradation = degradation_of(model, fleets)
    terms, last = (
        known_wind_terms(model, degradation, fleets),
        model.record.months[model.uses.counted][-1],
    )
    net_share = (1 - model.losses.total) * kept_share(degradation)
    yearly_kwh = (
        12 * net_share * float(model.gross_kwh(references, x.months).sum()) / x.months.size
        for x in periods
    )
    return [
        _predicted(period, last, kwh, terms, degradation.rate_pct, tail)
        for period, kwh in zip(periods, yearly_kwh, strict=True)
    ]


def _predicted(
    period: MeterRecord,
    last_month: np.datetime64,
    first_year_kwh: float,
    terms: Sequence[Term],
    rate_pct: float,
    tail: float = TAIL,
) -> PredictedYear:
    after_years = (int((period.months[0] - last_month).astype(np.int64)) - 1) / 12
    levels = horizon(first_year_kwh, terms, rate_pct, period.months.size // 12, after_years, tail)
    year, actual_kwh = (
        period.months[0].item().year,
        12 * float(period.net_kwh.sum()) / period.months.size,
    )
    return PredictedYear(
        period.asset_id, year, levels.p50_kwh, levels.sigma_pct, actual_kwh, levels.tail
    )


def to_table(predictions: Sequence[PredictedYear]) -> pl.DataFrame:
    rows = [
        (x.asset_id, x.year, x.actual_kwh, x.p50_kwh, *map(x.exceeded_kwh, Z.values()), x.sigma_pct)
        for x in predictions
    ]
    names = [
        "asset_id",
        "year",
        "actual_kwh",
        "p50_kwh",
        *(f"p{each}_kwh" for each in Z),
        "sigma_pct",
    ]
    return pl.DataFrame(rows, names, orient="row")


def score(table: pl.DataFrame) -> Scores:
    """No level is below zero, and a year of no output exceeds none."""
    actual = pl.col("actual_kwh")
    error_pct = 100 * (actual / pl.col("p50_kwh") - 1)
    above = {level: actual > pl.col(f"p{level}_kwh") for level in Z}
    scores = table.select(
        asset_years=pl.len(),
        median_error_pct=error_pct.median(),
        median_abs_error_pct=error_pct.abs().median(),
        median_sigma_pct=pl.col("sigma_pct").median(),
        **{f"p{level}_exceeded_pct": 100 * held.mean() for level, held in above.items()},
        coverage80_pct=100 * (above[90] & (error_pct < Z[90] * pl.col("sigma_pct"))).mean(),
    )
    return Scores(**scores.row(0, named=True))


def size_of(record: MeterRecord) -> str:
    if (record.turbines or 1) > 1:
        return SIZES[-2]
    if not record.rated_kw:
        return SIZES[-1]
    return SIZES[bisect_right(_SIZE_EDGES_KW, record.rated_kw)]
