"""The hold-out test of the P-values: fit on the months before a date, and score the years after."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from windyield.analysis.limitations import Limitation
from windyield.analysis.months import year_of
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.degradation import estimate_degradation, remaining_share
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.indices import remove_index_faults
from windyield.analysis.operating.model import AssetModel, fit_asset
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.uncertainty import known_wind_terms
from windyield.analysis.site.fleet_experience import EXPERIENCE, FleetExperience
from windyield.analysis.site.uncertainty import TAIL, Term, exceeded_kwh, horizon
from windyield.analysis.statistics import Z
from windyield.common.result import Result

# An asset is tested if it has this many reported months before the hold-out period.
MONTHS_BEFORE = 24
_SIZE_EDGES_KW = (100, 500, 2000)
SIZES = ("under 0.1 MW", "0.1 to 0.5 MW", "0.5 to 2 MW", "2 MW and more", "plants", "unknown size")


@dataclass(frozen=True)
class PredictedYear:
    """Predicted and actual energy of one asset in `year`, or their mean over a period from it."""

    asset_id: str
    year: int
    p50_kwh: float
    sigma_pct: float
    actual_kwh: float
    tail: float = 0

    def exceeded_kwh(self, z: float) -> float:
        """Return the exceedance level for the standard normal quantile `z`."""
        return exceeded_kwh(self.p50_kwh, self.sigma_pct, z, self.tail)


@dataclass(frozen=True)
class HoldoutOptions:
    """The options of a hold-out test that begins in the month `start`.

    If `mean_of_years` is 1, each later calendar year is scored. Otherwise only the mean of that
    many first years is.
    """

    start: np.datetime64
    mean_of_years: int = 1
    is_wind_known: bool = True
    draws: int = DRAWS
    seed: int = SEED


@dataclass(frozen=True)
class Scores:
    """How well predictions matched actual energy.

    The error is actual / P50 − 1, which stays finite in a year of no output.
    """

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
    """The scores of a hold-out test: overall, by year and by size of asset."""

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
    # One row for each prediction.
    table: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False)


def scored_periods(
    record: MeterRecord, references: Sequence[MonthlyIndex], trial: HoldoutOptions
) -> list[MeterRecord]:
    """Return the parts of the record that the test scores.

    They are whole calendar years from the start of the test on. Months of no output count.
    """
    later = record.months >= trial.start
    if trial.is_wind_known:
        later &= covered_by_all(references, record.months)
    in_year = year_of(record.months)
    years = in_year[0] + np.flatnonzero(np.bincount(in_year[later] - in_year[0]) == 12)
    if trial.mean_of_years == 1:
        return [record.where(in_year == year) for year in years]
    first = year_of(np.array([trial.start + 11])) + np.arange(trial.mean_of_years)
    return [record.where(np.isin(in_year, first))] if np.isin(first, years).all() else []


def references_as_of(
    references: Sequence[MonthlyIndex], start: np.datetime64
) -> list[MonthlyIndex]:
    """Return the references as they stood before `start`, without the faults visible by then."""
    return remove_index_faults([each.where(each.months < start) for each in references], start)[0]


def predict(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    past_references: Sequence[MonthlyIndex],
    periods: Sequence[MeterRecord],
    trial: HoldoutOptions,
) -> list[PredictedYear]:
    """Predict each period as an estimate made at the start of the test would have.

    The fit uses only `past_references`. The whole `references` give each period's wind, if the
    test takes that as known.
    """
    before = record.where(record.months < trial.start)
    if trial.is_wind_known:
        model = fit_asset(before, past_references, trial.draws, trial.seed)
        used = {each.station_id for each in past_references}
        return predict_with_known_wind(
            model, [x for x in references if x.station_id in used], periods
        )
    result = estimate_energy(before, past_references, trial.draws, trial.seed)
    last = np.datetime64(result.last_month, "M")
    return [
        _predict_period(each, last, result.p50_kwh, result.uncertainty, result.drift.rate_pct)
        for each in periods
    ]


def predict_with_known_wind(
    model: AssetModel,
    references: Sequence[MonthlyIndex],
    periods: Sequence[MeterRecord],
    fleets: FleetExperience = EXPERIENCE,
    tail: float = TAIL,
) -> list[PredictedYear]:
    """Predict each period from its own wind index, leaving out the uncertainty of the wind."""
    degradation = estimate_degradation(model, fleets)
    terms = known_wind_terms(model, degradation, fleets)
    last = model.record.months[model.uses.counted][-1]
    net_share = (1 - model.losses.total) * remaining_share(degradation)
    yearly_kwh = (
        12 * net_share * float(model.gross_kwh(references, x.months).mean()) for x in periods
    )
    return [
        _predict_period(period, last, kwh, terms, degradation.rate_pct, tail)
        for period, kwh in zip(periods, yearly_kwh, strict=True)
    ]


def _predict_period(
    period: MeterRecord,
    last_month: np.datetime64,
    first_year_kwh: float,
    terms: Sequence[Term],
    rate_pct: float,
    tail: float = TAIL,
) -> PredictedYear:
    """Apply degradation and uncertainty for the time from `last_month` to the period."""
    after_years = (int((period.months[0] - last_month).astype(np.int64)) - 1) / 12
    levels = horizon(first_year_kwh, terms, rate_pct, period.months.size // 12, after_years, tail)
    year, actual_kwh = period.months[0].item().year, 12 * float(period.net_kwh.mean())
    return PredictedYear(
        period.asset_id, year, levels.p50_kwh, levels.sigma_pct, actual_kwh, levels.tail
    )


def to_table(predictions: Sequence[PredictedYear]) -> pl.DataFrame:
    """Return the predictions as a table, with their P75, P90 and P99."""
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
    """Score a table from `to_table`.

    Exceedance is strict, so a year of no output fails even a level of zero.
    """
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


def size_class(record: MeterRecord) -> str:
    """Return the asset's size class, one of `SIZES`."""
    if (record.turbines or 1) > 1:
        return SIZES[-2]
    if not record.rated_kw:
        return SIZES[-1]
    return SIZES[bisect_right(_SIZE_EDGES_KW, record.rated_kw)]
