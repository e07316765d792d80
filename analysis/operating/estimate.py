"""The long-term net energy of an operating asset, from its meter and the references."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.limitations import with_limitations
from windyield.analysis.months import calendar_month
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.checks import check_estimate, check_record
from windyield.analysis.operating.degradation import degradation_of
from windyield.analysis.operating.indices import sound_indices
from windyield.analysis.operating.long_term import (
    LONG_TERM_YEARS,
    OTHER_LENGTHS_YEARS,
    at_normal,
    long_term_months,
    mean_year_weights,
)
from windyield.analysis.operating.losses import losses_of
from windyield.analysis.operating.model import AssetModel, ReferenceFit, fit_asset
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.results import (
    AssetMonth,
    OperatingResult,
    PublishedFigure,
    ReferenceResult,
    Step,
    WindHistory,
)
from windyield.analysis.operating.uncertainty import known_wind_terms, unresolved_terms, wind_terms
from windyield.analysis.site.losses import net_of, total_loss_pct
from windyield.analysis.site.uncertainty import CATEGORIES, horizons, year_by_year
from windyield.analysis.site.variability import variability, whole_years
from windyield.common.wording import count, listed, num


def estimate_energy(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    draws: int = DRAWS,
    seed: int = SEED,
    given_pct: float | None = None,
) -> OperatingResult:
    """`given_pct` is the degradation of each year after the first, in place of the asset's own."""
    references, verdict = sound_indices(references, record.months[-1])
    model = fit_asset(record, references, draws, seed)
    record = model.record.times(model.history.factors)
    degradation = degradation_of(model)
    pairs = list(zip(model.fits, references, strict=True))
    normal = record.where(model.uses.in_the_fit)
    results = tuple(_reference_result(fit, reference, normal) for fit, reference in pairs)
    long_terms = [_long_term(fit, reference, LONG_TERM_YEARS) for fit, reference in pairs]
    wind = variability([whole_years(*each) for each in long_terms])
    terms = (
        *wind_terms(results, wind),
        *unresolved_terms(verdict.unresolved_pct),
        *known_wind_terms(model, degradation),
    )
    losses = losses_of(model, degradation)
    rate_pct = degradation.rate_pct if given_pct is None else -given_pct
    p50_kwh = net_of(model.long_term_gross_kwh, losses)

    usual_kwh = np.mean([_usual_months_kwh(*each) for each in long_terms], axis=0)
    counted = record.months[model.uses.counted]
    windiness = (
        model.gross_kwh(references, counted).sum() / usual_kwh[calendar_month(counted)].sum()
    )
    result = OperatingResult(
        asset_id=record.asset_id,
        gross_kwh=model.long_term_gross_kwh,
        loss_pct=total_loss_pct(losses),
        p50_kwh=p50_kwh,
        horizons=horizons(p50_kwh, terms, rate_pct),
        first_month=counted[0].item(),
        last_month=counted[-1].item(),
        months_by_use=dict(Counter(model.uses.uses.tolist()).most_common()),
        windiness_pct=100 * float(windiness),
        downtime_loss_pct=100 * model.losses.downtime,
        unreported_loss_pct=100 * model.losses.unreported,
        drift=degradation,
        losses=losses,
        uncertainty=tuple(sorted(terms, key=lambda term: CATEGORIES.index(term.category))),
        references=results,
        months=_months(
            model.record, references, model, usual_kwh * p50_kwh / model.long_term_gross_kwh
        ),
        degradation_pct_per_year=0.0 - rate_pct,
        by_year=year_by_year(p50_kwh, terms, rate_pct),
        output_steps=model.history.steps,
        downtime_estimated_from=record.estimated_from,
    )
    return with_limitations(
        result, [*check_estimate(result), *check_record(record, result), *verdict.limitations]
    )


def explain_published(
    result: OperatingResult, gaep_kwh: float, ltm_periods: int, r2: float
) -> PublishedFigure:
    """Walk from the first reference's LTM figure to the P50, changing one thing at a time."""
    first, *others = result.references
    single = "A regression on single months, in place of overlapping years"
    if any(step.is_lasting for step in result.output_steps):
        single += ", at the present level of output"
    drift = next(loss for loss in result.losses if loss.category == "turbine_performance")
    stages = {
        single: first.gross_all_years_kwh,
        f"{num(first.years)} years' wind, in place of all there is": first.gross_kwh,
        f"The mean with {count(len(others), 'more reference')} "
        f"({listed(each.label for each in others)})": result.gross_kwh,
        "Downtime and other losses, which a gross figure leaves out": (
            result.p50_kwh / (1 - drift.loss_pct / 100)
        ),
        "Degradation up to the year after the record": result.p50_kwh,
    }
    changes = np.diff([gaep_kwh, *stages.values()])
    steps = tuple(
        Step(reason, float(change))
        for reason, change in zip(stages, changes, strict=True)
        if abs(change) > 1e-9 * result.gross_kwh
    )
    return PublishedFigure(first.station_id, gaep_kwh, ltm_periods, r2, steps)


def _long_term(fit: ReferenceFit, reference: MonthlyIndex, years: int) -> tuple[Times, Floats]:
    months = long_term_months(reference, years)
    return months, fit.gross_kwh(at_normal(reference), months)


def _usual_months_kwh(months: Times, energy_kwh: Floats) -> Floats:
    """January to December of the mean year."""
    weighted_kwh = mean_year_weights(months) * energy_kwh
    return np.asarray(np.bincount(calendar_month(months), weighted_kwh, 12), dtype=np.float64)


def _reference_result(
    fit: ReferenceFit, reference: MonthlyIndex, normal: MeterRecord
) -> ReferenceResult:
    def mean_year_kwh(years: int) -> float:
        return float(_usual_months_kwh(*_long_term(fit, reference, years)).sum())

    months = long_term_months(reference, LONG_TERM_YEARS)
    span_years = (int((months[-1] - reference.months[0]).astype(int)) + 1) / 12
    past_kwh = fit.gross_kwh(reference, reference.months)
    yearly = whole_years(reference.months, past_kwh)
    usual_kwh = _usual_months_kwh(*_long_term(fit, reference, LONG_TERM_YEARS))
    residuals = normal.gross_kwh - fit.gross_kwh(reference, normal.months)
    return ReferenceResult(
        station_id=reference.station_id,
        first_month=months[0].item(),
        last_month=months[-1].item(),
        years=months.size / 12,
        gross_kwh=fit.long_term_gross_kwh,
        r2=float(1 - residuals.var() / normal.gross_kwh.var()) if np.ptp(normal.gross_kwh) else 0.0,
        density_corrected=reference.density_corrected,
        from_ltm=reference.from_ltm,
        slope_kwh_per_pct=float(fit.coefficients[1]),
        intercept_kw=float(fit.coefficients[0]),
        seasonal_kw=tuple(fit.coefficients[2:].tolist()),
        gross_by_length_kwh={
            years: mean_year_kwh(years)
            for years in OTHER_LENGTHS_YEARS
            if years <= span_years and reference.long_term_from is None
        },
        gross_all_years_kwh=mean_year_kwh(int(np.ceil(span_years))),
        gross_by_year_kwh=dict(zip(yearly.years.tolist(), yearly.energy_kwh.tolist(), strict=True)),
        label=reference.label,
        history=WindHistory(reference.months, past_kwh, usual_kwh),
    )


def _months(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    model: AssetModel,
    usual_net_kwh: Floats,
) -> tuple[AssetMonth, ...]:
    covered = covered_by_all(references, record.months)
    fitted_kwh = np.full(covered.size, np.nan)
    fitted_kwh[covered] = model.gross_kwh(references, record.months[covered])
    possible_kwh = np.full(covered.size, np.nan)
    possible_kwh[model.uses.counted] = model.possible_kwh
    # Each month is shown at the level that the asset had then.
    fitted_kwh, possible_kwh = (each / model.history.factors for each in (fitted_kwh, possible_kwh))
    columns = (
        record.months,
        model.uses.uses,
        record.net_kwh,
        record.gross_kwh,
        fitted_kwh,
        fitted_kwh * (1 - model.losses.total),
        possible_kwh,
        usual_net_kwh[calendar_month(record.months)],
        record.downtime_reported,
    )
    return tuple(AssetMonth(*row) for row in zip(*(each.tolist() for each in columns), strict=True))
