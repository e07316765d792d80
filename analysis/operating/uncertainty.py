"""The uncertainties of a fitted asset, each with its category and basis."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.operating.losses import blend_basis, degradation_basis
from windyield.analysis.operating.model import (
    DRIFT_PER_YEAR,
    DRIFT_SD_PER_YEAR,
    REFERENCE_SD,
    YEARLY_LOSS_SD,
    AssetModel,
)
from windyield.analysis.operating.months import IN_THE_FIT, RECENT_MONTHS
from windyield.analysis.operating.regression import BLOCK_MONTHS
from windyield.analysis.operating.results import OutputStep, ReferenceResult
from windyield.analysis.site.uncertainty import Term, yearly_wind_terms
from windyield.analysis.site.variability import ENOUGH_YEARS, Variability
from windyield.common.wording import count, month, num, pct


def known_wind_terms(model: AssetModel) -> tuple[Term, ...]:
    """All that stays uncertain once a year's wind is known. The hold-out test tests these."""
    sigmas, references = model.sigmas, len(model.fits)
    normal, counted = int(model.uses.are(*IN_THE_FIT).sum()), int(model.uses.counted.sum())
    losses_basis = blend_basis((YEARLY_LOSS_SD / sigmas.yearly_losses) ** 2)
    at_least = REFERENCE_SD / np.sqrt(references)
    return (
        *_step_terms(model.history.steps),
        Term("measurement", "Meter", 100 * sigmas.meter, "generic", "A revenue meter."),
        Term(
            "historical_wind",
            "Regression",
            100 * sigmas.regression,
            "calculated",
            f"The residuals of {normal} months, redrawn in blocks of {BLOCK_MONTHS}.",
        ),
        Term(
            "historical_wind",
            "Choice of reference",
            100 * sigmas.reference,
            "generic" if np.isclose(sigmas.reference, at_least) else "calculated",
            f"The spread between {references} references, and at least {pct(100 * at_least)}."
            if references > 1
            else "There is no second reference to compare with.",
        ),
        Term(
            "future_variability",
            "Yearly losses",
            100 * sigmas.yearly_losses,
            losses_basis,
            f"The record's own scatter, with a generic {pct(100 * YEARLY_LOSS_SD, 0)} for "
            "breakdowns and changes that it has not shown.",
            annual=True,
        ),
        Term(
            "future_variability",
            "Yearly scatter round the reference",
            100 * sigmas.yearly_scatter,
            "calculated",
            "The regression's residuals, summed over twelve months.",
            annual=True,
        ),
        Term(
            "plant_performance",
            "Level of losses",
            100 * sigmas.losses,
            losses_basis,
            f"The yearly losses, averaged over the record's {counted} months.",
        ),
        Term(
            "plant_performance",
            "Degradation",
            100 * sigmas.drift,
            degradation_basis(model),
            f"±{pct(100 * model.drift.rate_sd)} a year for {num(model.drift.years, 1)} years: "
            f"the record's trend, weighed against a generic {num(100 * DRIFT_PER_YEAR)} ± "
            f"{pct(100 * DRIFT_SD_PER_YEAR, 0)}.",
        ),
    )


def _step_terms(steps: Sequence[OutputStep]) -> Iterator[Term]:
    """Only the last step bears on the present level."""
    if not steps or steps[-1].months >= RECENT_MONTHS:
        return
    step = steps[-1]
    size_pct, when = abs(step.size_pct), month(step.month)
    if not step.is_lasting:
        sigma_pct, note = size_pct * (step.size_pct < 0), f"The fall since {when} may last."
    elif step.months < 12:
        # A rise that is gone again costs this share of the new level.
        at_stake_pct = 100 * size_pct / (100 + max(step.size_pct, 0))
        sigma_pct, note = (
            math.hypot(step.sigma_pct, at_stake_pct / 4),
            f"Under a year has passed since {when}.",
        )
    else:
        sigma_pct, note = (
            step.sigma_pct * (1 - step.months / RECENT_MONTHS),
            f"The size of the step in {when}.",
        )
    if sigma_pct:
        yield Term("plant_performance", "Step in output", sigma_pct, "calculated", note)


def unresolved_terms(speed_pct: float) -> Iterator[Term]:
    if speed_pct:
        note = "A step or drift that could not be removed."
        yield Term(
            "historical_wind",
            "Reference breaks",
            2 * speed_pct,
            "calculated",
            note,
            speed_pct=speed_pct,
        )


def wind_terms(references: Sequence[ReferenceResult], wind: Variability) -> tuple[Term, ...]:
    """What is uncertain about the wind itself, in the long term and in any one year."""
    years = float(np.mean([each.years for each in references]))
    note = f"The regression applied to {count(wind.whole_years, 'whole calendar year')}."
    if wind.is_default:
        note = f"The reference has fewer than {ENOUGH_YEARS} whole years, and they vary less."
    both = yearly_wind_terms(100 * wind.yearly_sd, note, years, is_generic=wind.is_default)
    return (*both, *_length_term(references))


def _length_term(references: Sequence[ReferenceResult]) -> tuple[Term, ...]:
    by_length = [each.gross_by_length_kwh for each in references]
    lengths = sorted({years for each in by_length for years in each})
    if len(lengths) < 2:
        return ()
    spreads = [np.std([*each.values()]) / np.mean([*each.values()]) for each in by_length if each]
    note = f"The spread between long terms of {lengths[0]} to {lengths[-1]} years."
    sigma_pct = 100 * float(np.mean(spreads))
    return (Term("historical_wind", "Length of the long term", sigma_pct, "calculated", note),)
