"""The test of the P90: estimate from the months before a date, and score the years after it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.limitations import (
    Limitation,
)
from windyield.analysis.months import year_of
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.indices import sound_indices
from windyield.analysis.operating.model import fit_asset
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.uncertainty import known_wind_terms
from windyield.analysis.site.uncertainty import Z, total_sigma_pct
from windyield.analysis.site.variability import whole_years

MONTHS_BEFORE = 24


@dataclass(frozen=True)
class PredictedYear:
    """One asset's calendar year, predicted from that year's wind."""

    asset_id: str
    year: int
    p50_kwh: float
    sigma_pct: float
    actual_kwh: float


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


@dataclass(frozen=True)
class HoldoutResult(Scores):
    holdout_from: date
    assets: int
    years: dict[int, Scores]
    # Assets that were not scored, counted by reason.
    skipped: dict[str, int]
    warnings: tuple[str, ...] = ()
    limitations: tuple[Limitation, ...] = ()


def later_years(
    record: MeterRecord, references: Sequence[MonthlyIndex], start: np.datetime64
) -> MeterRecord:
    """The whole calendar years from `start` on that the references cover, zero months and all."""
    later = record.where((record.months >= start) & covered_by_all(references, record.months))
    years = whole_years(later.months, later.net_kwh).years
    return later.where(np.isin(year_of(later.months), years))


def predict_later_years(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    start: np.datetime64,
    draws: int = DRAWS,
    seed: int = SEED,
) -> list[PredictedYear]:
    """The fit and its σ are those that `aep` would have given when `start` began."""
    then, _ = sound_indices([each.where(each.months < start) for each in references], start)
    references = [x for x in references if x.station_id in {each.station_id for each in then}]
    model = fit_asset(record.where(record.months < start), then, draws, seed)
    sigma_pct = total_sigma_pct(known_wind_terms(model), years=1)
    later = later_years(record, references, start)
    actual = whole_years(later.months, later.net_kwh)
    gross = whole_years(later.months, model.gross_kwh(references, later.months))
    return [
        PredictedYear(record.asset_id, int(year), float(p50_kwh), sigma_pct, float(actual_kwh))
        for year, p50_kwh, actual_kwh in zip(
            actual.years, gross.energy_kwh * model.net_share, actual.energy_kwh, strict=True
        )
    ]


def score(predictions: Sequence[PredictedYear]) -> Scores:
    p50, sigma_pct, actual = np.array(
        [(each.p50_kwh, each.sigma_pct, each.actual_kwh) for each in predictions]
    ).T
    error_pct = 100 * (actual / p50 - 1)
    # No level is below zero, and a year of no output exceeds none.
    above = {level: error_pct > np.maximum(-z * sigma_pct, -100) for level, z in Z.items()}
    return Scores(
        asset_years=len(predictions),
        median_error_pct=float(np.median(error_pct)),
        median_abs_error_pct=float(np.median(np.abs(error_pct))),
        median_sigma_pct=float(np.median(sigma_pct)),
        p75_exceeded_pct=100 * float(above[75].mean()),
        p90_exceeded_pct=100 * float(above[90].mean()),
        p99_exceeded_pct=100 * float(above[99].mean()),
        coverage80_pct=100 * float((above[90] & (error_pct < Z[90] * sigma_pct)).mean()),
    )
