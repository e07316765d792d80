"""The long-term net energy of an operating asset, from its meter and wind references."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from windyield.analysis.arrays import Floats, Times
from windyield.analysis.limitations import with_limitations
from windyield.analysis.months import calendar_month
from windyield.analysis.operating import DRAWS, SEED
from windyield.analysis.operating.checks import check_curtailment, check_estimate, check_record
from windyield.analysis.operating.degradation import estimate_degradation
from windyield.analysis.operating.indices import remove_index_faults
from windyield.analysis.operating.long_term import (
    LONG_TERM_YEARS,
    OTHER_LENGTHS_YEARS,
    long_term_months,
    mean_year_weights,
    shifted_to_normal,
)
from windyield.analysis.operating.losses import list_losses
from windyield.analysis.operating.model import AssetModel, IndexRegression, fit_asset
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.results import (
    AssetMonth,
    OperatingResult,
    ReferenceResult,
    WindHistory,
)
from windyield.analysis.operating.uncertainty import (
    known_wind_terms,
    reference_break_terms,
    wind_terms,
)
from windyield.analysis.scada.findings import describe_findings
from windyield.analysis.site.losses import net_of, total_loss_pct
from windyield.analysis.site.terms import by_category
from windyield.analysis.site.uncertainty import horizons, year_by_year
from windyield.analysis.site.variability import variability, whole_years


def estimate_energy(
    record: MeterRecord,
    references: Sequence[MonthlyIndex],
    draws: int = DRAWS,
    seed: int = SEED,
    degradation_pct_per_year: float | None = None,
) -> OperatingResult:
    """Estimate long-term net energy and its P75, P90 and P99 from monthly production.

    `draws` and `seed` control the bootstrap. `degradation_pct_per_year`, if given, is the loss in
    each year after the first, in place of the estimated rate.
    """
    found_in_scada = describe_findings(record.findings)
    references, verdict = remove_index_faults(references, record.months[-1])
    model = fit_asset(record, references, draws, seed)
    record = model.record.scaled(model.history.factors)
    degradation = estimate_degradation(model)
    pairs = list(zip(model.fits, references, strict=True))
    normal = record.where(model.uses.in_the_fit)
    results = tuple(_reference_result(fit, reference, normal) for fit, reference in pairs)
    long_terms = [_long_term_series(fit, reference, LONG_TERM_YEARS) for fit, reference in pairs]
    wind = variability([whole_years(*each) for each in long_terms])
    terms = (
        *wind_terms(results, wind),
        *reference_break_terms(verdict.unresolved_pct),
        *known_wind_terms(model, degradation),
    )
    losses = list_losses(model, degradation)
    rate_pct = (
        degradation.rate_pct if degradation_pct_per_year is None else -degradation_pct_per_year
    )
    p50_kwh = net_of(model.long_term_gross_kwh, losses)
    metered_share = net_of(1, (each for each in losses if each.category != "electrical"))

    usual_kwh = np.mean([_mean_year_by_month_kwh(*each) for each in long_terms], axis=0)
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
        uncertainty=by_category(terms),
        references=results,
        months=_monthly_results(model, references, usual_kwh * metered_share),
        # Subtracted, since negating a rate of zero would give -0.0.
        degradation_pct_per_year=0.0 - rate_pct,
        by_year=year_by_year(p50_kwh, terms, rate_pct),
        output_steps=model.history.steps,
        downtime_estimated_from=record.estimated_from,
        metering_point="turbines" if record.scada_share else "meter",
    )
    found = [
        *check_estimate(result),
        *check_curtailment(model.curtailment),
        *check_record(record, result),
        *verdict.limitations,
    ]
    return with_limitations(result, [*found, *found_in_scada])


def _long_term_series(
    fit: IndexRegression, reference: MonthlyIndex, years: int
) -> tuple[Times, Floats]:
    """Return the months of a long-term period of `years`, and the fitted gross energy of each."""
    months = long_term_months(reference, years)
    return months, fit.gross_kwh(shifted_to_normal(reference), months)


def _mean_year_by_month_kwh(months: Times, energy_kwh: Floats) -> Floats:
    """Return the energy of each calendar month of the mean year, January first."""
    weighted_kwh = mean_year_weights(months) * energy_kwh
    return np.asarray(np.bincount(calendar_month(months), weighted_kwh, 12), dtype=np.float64)


def _reference_result(
    fit: IndexRegression, reference: MonthlyIndex, normal: MeterRecord
) -> ReferenceResult:
    """Summarise one reference's regression on the `normal` months, and its long-term energy."""

    def mean_year_kwh(years: int) -> float:
        return float(_mean_year_by_month_kwh(*_long_term_series(fit, reference, years)).sum())

    months = long_term_months(reference, LONG_TERM_YEARS)
    span_years = (int((months[-1] - reference.months[0]).astype(int)) + 1) / 12
    past_kwh = fit.gross_kwh(reference, reference.months)
    yearly = whole_years(reference.months, past_kwh)
    usual_kwh = _mean_year_by_month_kwh(*_long_term_series(fit, reference, LONG_TERM_YEARS))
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


def _monthly_results(
    model: AssetModel, references: Sequence[MonthlyIndex], monthly_p50_kwh: Floats
) -> tuple[AssetMonth, ...]:
    """List each reported month with its metered, fitted and P50 energy."""
    record = model.record
    covered = covered_by_all(references, record.months)
    fitted_kwh = np.full(covered.size, np.nan)
    fitted_kwh[covered] = model.gross_kwh(references, record.months[covered])
    possible_kwh = np.full(covered.size, np.nan)
    possible_kwh[model.uses.counted] = model.possible_kwh
    # Each month is shown at the level that the asset had then.
    fitted_kwh, possible_kwh = (each / model.history.factors for each in (fitted_kwh, possible_kwh))
    columns = {
        "month": record.months,
        "use": model.uses.uses,
        "net_kwh": record.net_kwh,
        "gross_kwh": record.gross_kwh,
        "fitted_kwh": fitted_kwh,
        "expected_net_kwh": fitted_kwh * (1 - model.losses.total),
        "possible_kwh": possible_kwh,
        "p50_kwh": monthly_p50_kwh[calendar_month(record.months)],
        "downtime_reported": record.downtime_reported,
    }
    rows = zip(*(each.tolist() for each in columns.values()), strict=True)
    return tuple(AssetMonth(**dict(zip(columns, row, strict=True))) for row in rows)
