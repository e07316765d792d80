"""The uncertainty terms of an operating estimate, each in % of energy."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.operating.losses import blend_basis, degradation_basis
from windyield.analysis.operating.model import AssetModel
from windyield.analysis.operating.months import RECENT_MONTHS
from windyield.analysis.operating.regression import BLOCK_MONTHS
from windyield.analysis.operating.results import DriftResult, OutputStep, ReferenceResult
from windyield.analysis.site.fleet_experience import EXPERIENCE, FleetExperience
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.analysis.site.variability import (
    ENOUGH_YEARS,
    USUAL_SENSITIVITY,
    Variability,
    yearly_wind_terms,
)
from windyield.common.wording import count, month, num, pct

# docs/methods/operating.md gives the basis of these.
METER_SD_PCT = 0.5
SCADA_SD_PCT = 1.5
REFERENCE_SD_PCT = 2.0


def known_wind_terms(
    model: AssetModel, degradation: DriftResult, fleets: FleetExperience = EXPERIENCE
) -> tuple[Term, ...]:
    """Return the terms that remain when a year's wind is known: meter, regression and turbines."""
    scatter, references = model.scatter, len(model.fits)
    in_fit = int(model.uses.in_the_fit.sum())
    floor_pct = REFERENCE_SD_PCT / math.sqrt(references)
    return (
        _meter_term(model.record.scada_share),
        make_term(
            "regression",
            100 * scatter.regression,
            "calculated",
            f"The residuals of {in_fit} months, redrawn in blocks of {BLOCK_MONTHS}.",
        ),
        make_term(
            "choice-of-reference",
            max(100 * scatter.references, floor_pct),
            "generic" if 100 * scatter.references < floor_pct else "calculated",
            f"The spread between {references} references, and at least {pct(floor_pct)}."
            if references > 1
            else "There is no second reference to compare with.",
        ),
        make_term(
            "yearly-scatter",
            100 * scatter.yearly,
            "calculated",
            "The regression's residuals, summed over twelve months.",
        ),
        *_machine_terms(model, degradation, fleets),
    )


def _meter_term(scada_share: float) -> Term:
    """Return the term for the energy that reaches the grid, by what measures it."""
    if not scada_share:
        return make_term("meter", METER_SD_PCT, "generic", "A revenue meter.")
    sigma_pct = METER_SD_PCT + (SCADA_SD_PCT - METER_SD_PCT) * scada_share
    note = "The turbines' own measurement of power, and the electrical loss behind it."
    return make_term("meter", sigma_pct, "generic", note)


def _machine_terms(
    model: AssetModel, degradation: DriftResult, fleets: FleetExperience
) -> Iterator[Term]:
    """Yield the terms for breakdowns, the mean level of losses, degradation and output steps."""
    turbines, counted = model.record.turbines or 1, int(model.uses.counted.sum())
    # A record of a few years may hold no breakdown, so the fleets' scatter is added to its own.
    fleet_pct = fleets.breakdowns_sd_pct(turbines)
    yearly_pct = math.hypot(100 * model.scatter.yearly_losses, fleet_pct)
    basis = blend_basis((fleet_pct / yearly_pct) ** 2)
    note = (
        f"The record's own scatter of losses, with the {pct(fleet_pct)} that real fleets show for "
        f"{count(turbines, 'equal turbine' if turbines > 1 else 'turbine')}."
    )
    yield make_term("breakdowns", yearly_pct, basis, note)
    note = f"A year's breakdowns, averaged over the record's {counted} months."
    yield make_term("loss-level", yearly_pct / math.sqrt(counted / 12), basis, note)
    yield make_term(
        "degradation",
        degradation.rate_sd_pct * degradation.years,
        degradation_basis(degradation),
        f"±{pct(degradation.rate_sd_pct, 2)} a year from the middle of the record: its own trend, "
        f"weighed against the fleets' {num(fleets.rate_pct, 1)} ± {pct(fleets.rate_sd_pct, 2)}.",
        growth_pct=degradation.rate_sd_pct,
    )
    if model.curtailment.sd:
        sigma_pct = 100 * model.curtailment.sd / (1 - model.losses.total)
        note = "Curtailment has changed, and may go on changing."
        yield make_term("curtailment-level", sigma_pct, "calculated", note)
    yield from _step_terms(model.history.steps)


def _step_terms(steps: Sequence[OutputStep]) -> Iterator[Term]:
    """Yield the term for the last step in output. Earlier ones do not affect today's level."""
    if not steps or steps[-1].months >= RECENT_MONTHS:
        return
    step = steps[-1]
    when = month(step.month)
    if not step.is_lasting:
        sigma_pct, note = max(-step.size_pct, 0.0), f"The fall since {when} may last."
    elif step.months < 12:
        # A rise is restated as the share of the new level that is lost if it is reversed.
        change_pct = 100 * abs(step.size_pct) / (100 + max(step.size_pct, 0))
        sigma_pct = math.hypot(step.sigma_pct, change_pct / 4)
        note = f"Under a year has passed since {when}."
    else:
        # Only the months before the step were rescaled, and only the last sixty months count.
        sigma_pct = step.sigma_pct * (1 - step.months / RECENT_MONTHS)
        note = f"The size of the step in {when}."
    if sigma_pct:
        yield make_term("output-step", sigma_pct, "calculated", note)


def reference_break_terms(speed_pct: float) -> Iterator[Term]:
    """Yield the term for steps that remain in the references, from their size in wind speed."""
    if speed_pct:
        note = "A step or drift that could not be removed."
        yield make_term(
            "reference-breaks",
            USUAL_SENSITIVITY * speed_pct,
            "calculated",
            note,
            speed_pct=speed_pct,
        )


def wind_terms(references: Sequence[ReferenceResult], wind: Variability) -> tuple[Term, ...]:
    """Return the terms for the wind: in one year, its long-term mean and that period's length."""
    years = float(np.mean([each.years for each in references]))
    note = f"The regression applied to {count(wind.whole_years, 'whole calendar year')}."
    if wind.is_default:
        note = f"The reference has fewer than {ENOUGH_YEARS} whole years, and they vary less."
    return (*yearly_wind_terms(wind, note, years), *_length_term(references))


def _length_term(references: Sequence[ReferenceResult]) -> tuple[Term, ...]:
    """Return the spread of gross energy between long-term periods of different lengths.

    There is no such term unless two lengths can be compared.
    """
    by_length = [each.gross_by_length_kwh for each in references]
    lengths = sorted({years for each in by_length for years in each})
    if len(lengths) < 2:
        return ()
    spreads = [np.std([*each.values()]) / np.mean([*each.values()]) for each in by_length if each]
    note = f"The spread between long terms of {lengths[0]} to {lengths[-1]} years."
    sigma_pct = 100 * float(np.mean(spreads))
    return (make_term("long-term-length", sigma_pct, "calculated", note),)
