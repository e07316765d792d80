"""How an asset turns a reference's wind into net energy, and how well that is known.

The long-term estimate and the hold-out test both get their numbers from `fit_asset`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.months import hours_in
from windyield.analysis.operating.long_term import (
    LONG_TERM_YEARS,
    at_normal,
    long_term_months,
    mean_year_weights,
)
from windyield.analysis.operating.lumps import spread_lumps
from windyield.analysis.operating.months import (
    IN_THE_FIT,
    MIN_MONTHS,
    MonthUses,
    Use,
    classify_months,
)
from windyield.analysis.operating.output_steps import History, read_history
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.regression import KEPT_REFERENCES, Design, bootstrap_sd, solver
from windyield.common.errors import WindyieldError


@dataclass(frozen=True)
class ReferenceFit:
    design: Design
    coefficients: Floats
    long_term_gross_kwh: float
    # What a kWh more in each normal month adds to the long-term gross energy.
    influence: Floats

    def gross_kwh(self, reference: MonthlyIndex, months: Times) -> Floats:
        return self.design.matrix(reference, months) @ self.coefficients


@dataclass(frozen=True)
class LossShares:
    """Fractions of the gross energy of the counted months. They add up to the total."""

    downtime: float
    unreported: float
    curtailment: float
    icing: float

    @property
    def total(self) -> float:
        return self.downtime + self.unreported + self.curtailment + self.icing


@dataclass(frozen=True)
class Scatter:
    """The standard deviations that the record itself shows, as fractions of a year's energy."""

    regression: float
    references: float
    # These two are drawn afresh each year.
    yearly: float
    yearly_losses: float


@dataclass(frozen=True)
class AssetModel:
    # As metered, but with totals shared out among their months.
    record: MeterRecord
    history: History
    uses: MonthUses
    fits: tuple[ReferenceFit, ...]
    # For each counted month, the gross energy that its losses are counted from.
    possible_kwh: Floats
    losses: LossShares
    scatter: Scatter
    # From the middle of the counted months to the middle of the year that follows them.
    years_ahead: float

    @property
    def long_term_gross_kwh(self) -> float:
        return sum(fit.long_term_gross_kwh for fit in self.fits) / len(self.fits)

    def gross_kwh(self, references: Sequence[MonthlyIndex], months: Times) -> Floats:
        return _mean_gross_kwh(self.fits, references, months)


def fit_asset(
    record: MeterRecord, references: Sequence[MonthlyIndex], draws: int, seed: int
) -> AssetModel:
    metered, lumped = spread_lumps(record, references)
    has_output = covered_by_all(references, metered.months) & (
        metered.gross_kwh > metered.curtailed_kwh
    )
    history = History((), np.ones(lumped.size), 0, 0)
    if has_output.sum() >= MIN_MONTHS:
        history = read_history(metered, references, has_output, lumped)
    record = metered.times(history.factors)
    uses = classify_months(record, references, lumped)
    normal, counted = record.where(uses.in_the_fit), record.where(uses.counted)
    usable_months = int(uses.are(*IN_THE_FIT, Use.SHORTFALL).sum())
    fits = tuple(_fit_reference(normal, each, usable_months) for each in references)
    long_terms = np.array([fit.long_term_gross_kwh for fit in fits])
    if long_terms.min() <= 0 or counted.net_kwh.sum() <= 0:
        raise WindyieldError(
            f"The meter of asset {record.asset_id} gives no positive long-term energy. Check its "
            "readings in monthly_production, and that the reference is a near one."
        )

    is_normal = uses.in_the_fit[uses.counted]
    fitted = _mean_gross_kwh(fits, references, counted.months)
    at_least = np.fmax(counted.gross_kwh, counted.net_kwh + counted.curtailed_kwh).clip(0)
    possible = np.where(is_normal, counted.gross_kwh, np.maximum(fitted, at_least))
    losses = loss_shares(counted, possible)

    spare = np.sqrt(normal.months.size / (normal.months.size - fits[0].coefficients.size))
    residuals = (normal.gross_kwh - fitted[is_normal]) * spare
    influence = np.asarray(sum(fit.influence for fit in fits) / len(fits))
    yearly_scatter = _yearly_sd(residuals, normal.gross_kwh, draws, seed)
    unusual_kwh = counted.net_kwh - possible * (1 - losses.total)
    years = (counted.months - counted.months[-1]).astype(np.float64) / 12
    scatter = Scatter(
        regression=bootstrap_sd(residuals, influence, draws, seed) / float(long_terms.mean()),
        references=float(long_terms.std(ddof=1) / long_terms.mean()) if len(fits) > 1 else 0.0,
        yearly=yearly_scatter,
        yearly_losses=_yearly_sd(unusual_kwh, counted.net_kwh, draws, seed),
    )
    weights = np.maximum(fitted, 0)
    ahead = 6.5 / 12 - float(years.dot(weights) / weights.sum())
    return AssetModel(metered, history, uses, fits, possible, losses, scatter, ahead)


def loss_shares(record: MeterRecord, possible_kwh: Floats) -> LossShares:
    """Each loss as summed energy over summed gross energy, so a windy month weighs more."""
    total = possible_kwh.sum()
    curtailed, icing = record.curtailed_kwh, record.icing_kwh
    # Where a month has no gross energy of its own, a reported stop explains all that it lacks.
    stopped = np.where(record.downtime_reported, possible_kwh, record.net_kwh + curtailed + icing)
    explained = np.where(np.isnan(record.gross_kwh), stopped, record.gross_kwh)
    return LossShares(
        downtime=float((explained - record.net_kwh - curtailed - icing).sum() / total),
        unreported=float((possible_kwh - explained).sum() / total),
        curtailment=float(curtailed.sum() / total),
        icing=float(icing.sum() / total),
    )


def _fit_reference(
    normal: MeterRecord, reference: MonthlyIndex, usable_months: int
) -> ReferenceFit:
    """Least squares on the normal months. Weights of 1/hours make the residuals sum to zero."""
    design = Design.of(reference, usable_months)
    solve = solver(design.matrix(reference, normal.months), 1 / hours_in(normal.months))
    influence, gross = _mean_year(design, reference) @ solve, normal.gross_kwh
    return ReferenceFit(design, solve @ gross, float(influence @ gross), influence)


@lru_cache(maxsize=KEPT_REFERENCES)
def _mean_year(design: Design, reference: MonthlyIndex) -> Floats:
    """Times the coefficients, it gives the long-term gross energy."""
    months = long_term_months(reference, LONG_TERM_YEARS)
    return np.asarray(mean_year_weights(months) @ design.matrix(at_normal(reference), months))


def _mean_gross_kwh(
    fits: Sequence[ReferenceFit], references: Sequence[MonthlyIndex], months: Times
) -> Floats:
    pairs = zip(fits, references, strict=True)
    return np.asarray(sum(fit.gross_kwh(each, months) for fit, each in pairs) / len(fits))


def _yearly_sd(residuals_kwh: Floats, energy_kwh: Floats, draws: int, seed: int) -> float:
    """The scatter of a sum of twelve such residuals, as a fraction of a year's energy."""
    count = residuals_kwh.size
    weights = np.full(count, np.sqrt(count / 12) / energy_kwh.sum())
    return bootstrap_sd(residuals_kwh, weights, draws, seed)
