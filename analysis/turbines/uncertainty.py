"""The uncertainties of a screening."""

import math

import numpy as np

from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Basis, Term
from windyield.analysis.site.variability import ENOUGH_YEARS, Variability, yearly_wind_terms
from windyield.analysis.statistics import Z
from windyield.analysis.turbines.adjustment import Adjustment
from windyield.analysis.turbines.models import Z_INTERVAL, YieldModel
from windyield.common.wording import count, num


def model_terms(model: YieldModel, speed_ms: float) -> list[Term]:
    """Return a regression's uncertainties: its prediction interval, and what a new place adds."""
    gaep, half = (float(each[0]) for each in model.predict(np.array([speed_ms])))
    terms = [
        make_term(
            "model-scatter",
            100 * half / Z_INTERVAL / gaep,
            "calculated" if model.fleet else "generic",
            f"The 90% prediction interval, ±{num(half)} kWh/m². It holds the errors of the atlas, "
            "the hub height, the meters and the turbines' performance.",
        )
    ]
    if (fit := model.regression) is None:
        return terms
    unseen, among = fit.cv_rmse_kwh_m2, ""
    # A fleet of mostly small turbines hides that the errors of large ones are larger.
    if (alike := model.errors_for_size()) is not None:
        for_size = math.sqrt(np.mean(alike["error"].to_numpy() ** 2))
        if for_size > unseen:
            unseen, among = for_size, f", among the {num(len(alike))} turbines of this size"
    if unseen > fit.residual_sd_kwh_m2:
        added = math.sqrt(unseen**2 - fit.residual_sd_kwh_m2**2)
        note = (
            f"The error grows from {num(fit.residual_sd_kwh_m2)} to {num(unseen)} kWh/m² where "
            f"the model has seen no neighbour{among}."
        )
        terms.append(make_term("model-transfer", 100 * added / gaep, "calculated", note))
    return terms


def neighbour_terms(adjustment: Adjustment) -> list[Term]:
    """Return the uncertainties of the `neighbours` model.

    Its errors are log-normal, so the terms are scaled to the normal curve that has the same P90.
    """
    added_sd = math.hypot(adjustment.transfer_sd, adjustment.local_sd, adjustment.few_farms_sd)
    sd = math.hypot(adjustment.scatter_sd, added_sd)
    to_pct = -100 * math.expm1(-Z[90] * sd) / Z[90] / sd
    scatter = (
        "How closely real farms follow the model where they have such neighbours. It holds the "
        "errors of the atlas, the wakes, the meters and the turbines' performance."
        if adjustment.farms
        else "No farm of the fleet tests the atlas for such a site."
    )
    basis: Basis = "calculated" if adjustment.farms else "generic"
    terms = [make_term("model-scatter", to_pct * adjustment.scatter_sd, basis, scatter)]
    if added_sd:
        transfer = (
            "For the distance to the fleet, a rotor larger than most of the fleet's, an assumed "
            "rated power, or a large correction that rests on few farms."
        )
        terms.append(make_term("model-transfer", to_pct * added_sd, basis, transfer))
    return terms


def wind_terms(wind: Variability, index_name: str | None, base_years: int) -> list[Term]:
    """Return the inter-annual variability of an index, and the uncertainty of its mean."""
    note = f"The production index of {index_name} in {count(wind.whole_years, 'whole year')}."
    if wind.is_default:
        note = f"No nearby index has {ENOUGH_YEARS} whole years, nor fewer that vary more."
    return [*yearly_wind_terms(wind, note, base_years)]
