"""The model of an operating asset: regressions on the references, losses and scatter.

The long-term estimate and the hold-out test both get their numbers from `fit_asset`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.months import hours_in
from windyield.analysis.operating.curtailment import Curtailment, expected_curtailment
from windyield.analysis.operating.long_term import (
    LONG_TERM_YEARS,
    long_term_months,
    mean_year_weights,
    shifted_to_normal,
)
from windyield.analysis.operating.lumps import split_lumped_readings
from windyield.analysis.operating.months import (
    IN_THE_FIT,
    MIN_MONTHS,
    MonthClassification,
    Use,
    classify_months,
)
from windyield.analysis.operating.output_steps import OutputHistory, find_output_history
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.regression import (
    RegressionDesign,
    bootstrap_sd,
    least_squares_matrix,
)
from windyield.analysis.site.variability import relative_sd
from windyield.common.errors import WindyieldError


@dataclass(frozen=True)
class IndexRegression:
    """The regression of an asset's monthly gross energy on one reference's index."""

    design: RegressionDesign
    coefficients: Floats
    long_term_gross_kwh: float
    # The change in long-term gross energy for one kWh more in each normal month.
    influence: Floats

    def gross_kwh(self, reference: MonthlyIndex, months: Times) -> Floats:
        """Predict the gross energy of `months` from the reference."""
        return self.design.matrix(reference, months) @ self.coefficients


@dataclass(frozen=True)
class LossShares:
    """Losses by cause, as fractions of the counted months' gross energy."""

    downtime: float
    unreported: float
    curtailment: float
    icing: float

    @property
    def total(self) -> float:
        """The sum of the four shares."""
        return self.downtime + self.unreported + self.curtailment + self.icing


@dataclass(frozen=True)
class RecordScatter:
    """Standard deviations measured from the record, as fractions of a year's energy."""

    regression: float
    references: float
    # These two are independent from year to year.
    yearly: float
    yearly_losses: float


@dataclass(frozen=True, kw_only=True)
class AssetModel:
    """An asset fitted to its references."""

    # As metered, but with lumped readings split among their months.
    record: MeterRecord
    history: OutputHistory
    uses: MonthClassification
    fits: tuple[IndexRegression, ...]
    # The gross energy of each counted month, against which its losses are measured.
    possible_kwh: Floats
    # With the curtailment that is expected, which may not be the record's mean.
    losses: LossShares
    curtailment: Curtailment
    scatter: RecordScatter
    # From the middle of the counted months to the middle of the year that follows them.
    years_ahead: float

    @property
    def long_term_gross_kwh(self) -> float:
        """The gross energy of a mean year, averaged over the references."""
        return sum(fit.long_term_gross_kwh for fit in self.fits) / len(self.fits)

    def gross_kwh(self, references: Sequence[MonthlyIndex], months: Times) -> Floats:
        """Predict the gross energy of `months`, averaged over the references."""
        return _mean_gross_kwh(self.fits, references, months)


def fit_asset(
    record: MeterRecord, references: Sequence[MonthlyIndex], draws: int, seed: int
) -> AssetModel:
    """Fit an asset's gross energy to each reference, and measure its losses and scatter.

    Lumped readings are split first, and months before a lasting step in output are scaled to the
    present level. `draws` and `seed` control the bootstrap.
    """
    metered, is_lumped = split_lumped_readings(record, references)
    has_output = covered_by_all(references, metered.months) & (
        metered.gross_kwh > metered.curtailed_kwh
    )
    history = OutputHistory((), np.ones(is_lumped.size), 0, 0)
    if has_output.sum() >= MIN_MONTHS:
        history = find_output_history(metered, references, has_output, is_lumped)
    record = metered.scaled(history.factors)
    uses = classify_months(record, references, is_lumped)
    normal, counted = record.where(uses.in_the_fit), record.where(uses.counted)
    usable_months = int(uses.are(*IN_THE_FIT, Use.SHORTFALL).sum())
    fits = tuple(_fit_reference(normal, each, usable_months) for each in references)
    long_term_kwh = np.array([fit.long_term_gross_kwh for fit in fits])
    if long_term_kwh.min() <= 0 or counted.net_kwh.sum() <= 0:
        raise WindyieldError(
            f"The meter of asset {record.asset_id} gives no positive long-term energy. Check its "
            "readings in monthly_production, and that the reference is a near one."
        )

    is_normal = uses.in_the_fit[uses.counted]
    fitted = _mean_gross_kwh(fits, references, counted.months)
    min_gross_kwh = np.fmax(counted.gross_kwh, counted.net_kwh + counted.curtailed_kwh).clip(0)
    possible = np.where(is_normal, counted.gross_kwh, np.maximum(fitted, min_gross_kwh))
    losses = loss_shares(counted, possible)

    # Residuals understate the scatter, by the degrees of freedom that the fit has used.
    inflation = np.sqrt(normal.months.size / (normal.months.size - fits[0].coefficients.size))
    residuals = (normal.gross_kwh - fitted[is_normal]) * inflation
    influence = np.asarray(sum(fit.influence for fit in fits) / len(fits))
    loss_residuals_kwh = counted.net_kwh - possible * (1 - losses.total)
    scatter = RecordScatter(
        regression=bootstrap_sd(residuals, influence, draws, seed) / float(long_term_kwh.mean()),
        references=relative_sd(long_term_kwh) or 0.0,
        yearly=_yearly_sd(residuals, normal.gross_kwh, draws, seed),
        yearly_losses=_yearly_sd(loss_residuals_kwh, counted.net_kwh, draws, seed),
    )
    curtailment = expected_curtailment(counted.curtailed_kwh, possible)
    return AssetModel(
        record=metered,
        history=history,
        uses=uses,
        fits=fits,
        possible_kwh=possible,
        losses=replace(losses, curtailment=curtailment.expected),
        curtailment=curtailment,
        scatter=scatter,
        years_ahead=_years_ahead(counted.months, fitted),
    )


def _years_ahead(months: Times, energy_kwh: Floats) -> float:
    """Return the years from the energy-weighted middle of `months` to that of the next year."""
    months_before_last = (months[-1] - months).astype(np.float64)
    return (6.5 + float(np.average(months_before_last, weights=np.maximum(energy_kwh, 0)))) / 12


def loss_shares(record: MeterRecord, possible_kwh: Floats) -> LossShares:
    """Return each loss as lost energy over `possible_kwh`, both summed over the months."""
    total = possible_kwh.sum()
    curtailed, icing = record.curtailed_kwh, record.icing_kwh
    # In a month with no gross energy of its own, a reported stop explains the whole shortfall.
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
) -> IndexRegression:
    """Fit the normal months by least squares. Weights of 1/hours make the residuals sum to zero."""
    design = RegressionDesign.of(reference, usable_months)
    solve = least_squares_matrix(
        design.matrix(reference, normal.months), 1 / hours_in(normal.months)
    )
    influence, gross = _mean_year_row(design, reference) @ solve, normal.gross_kwh
    return IndexRegression(design, solve @ gross, float(influence @ gross), influence)


def _mean_year_row(design: RegressionDesign, reference: MonthlyIndex) -> Floats:
    """Return the design row that, times the coefficients, gives the long-term gross energy."""
    months = long_term_months(reference, LONG_TERM_YEARS)
    return np.asarray(
        mean_year_weights(months) @ design.matrix(shifted_to_normal(reference), months)
    )


def _mean_gross_kwh(
    fits: Sequence[IndexRegression], references: Sequence[MonthlyIndex], months: Times
) -> Floats:
    pairs = zip(fits, references, strict=True)
    return np.asarray(sum(fit.gross_kwh(each, months) for fit, each in pairs) / len(fits))


def _yearly_sd(residuals_kwh: Floats, energy_kwh: Floats, draws: int, seed: int) -> float:
    """Return the standard deviation of a sum of twelve residuals, over a year's energy."""
    count = residuals_kwh.size
    weights = np.full(count, np.sqrt(count / 12) / energy_kwh.sum())
    return bootstrap_sd(residuals_kwh, weights, draws, seed)
