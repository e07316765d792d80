"""The losses and uncertainties of a screening."""

import math

import numpy as np

from windyield.analysis.operating.long_term import ENOUGH_YEARS, Variability
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.uncertainty import Term, yearly_wind_terms
from windyield.analysis.turbines.models import Z_INTERVAL, YieldModel
from windyield.common.wording import count, num, pct

# The index behind the published model runs from 1979 to 2010.
PUBLISHED_INDEX_YEARS = 32


def known_losses(model: YieldModel, icing_loss_pct: float) -> list[Loss]:
    """The fleet's gross energy is metered energy with downtime and icing put back, and no more."""
    losses = [
        Loss("wake", 0.0, "included", "The fleet's average wakes; a large farm has more."),
        Loss("electrical", 0.0, "included", "Up to the fleet's meters."),
        _performance(model),
        Loss(
            "environmental",
            icing_loss_pct,
            "calculated",
            "Icing, from a Swedish table by ground level and latitude.",
        ),
    ]
    if model.fleet and model.fleet.downtime_reported_pct:
        share = pct(model.fleet.downtime_reported_pct, 0)
        note = f"The fleet's mean downtime, which {share} of its months report."
        losses.append(Loss("availability", model.fleet.downtime_loss_pct, "calculated", note))
    elif model.fleet:
        note = "The fleet reports no downtime, so its stops remain in the gross figure."
        losses.append(Loss("availability", 0.0, "included", note))
    return losses


def _performance(model: YieldModel) -> Loss:
    """A model that is too low is left so: a screening should not err upwards."""
    bias = model.bias_for_size()
    if bias is None or bias.bias_pct < 0:
        note = "The fleet's real turbines, at their age."
        return Loss("turbine_performance", 0.0, "included", note)
    note = f"The shortfall against the model of {num(bias.turbines)} such turbines on land."
    return Loss("turbine_performance", 100 - 100 / (1 + bias.bias_pct / 100), "calculated", note)


def model_terms(model: YieldModel, speed_ms: float) -> list[Term]:
    """The prediction interval as a standard deviation, and what unseen places add to it."""
    gaep, half = (float(each[0]) for each in model.predict(np.array([speed_ms])))
    terms = [
        Term(
            "horizontal_extrapolation",
            "Scatter around the model",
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
        name = "Carrying the model to a new place"
        terms.append(Term("horizontal_extrapolation", name, 100 * added / gaep, "calculated", note))
    return terms


def wind_terms(wind: Variability, station_id: str | None, base_years: int) -> list[Term]:
    note = f"The production index of {station_id} in {count(wind.whole_years, 'whole year')}."
    if wind.is_default:
        note = f"No nearby index has {ENOUGH_YEARS} whole years, nor fewer that vary more."
    return [*yearly_wind_terms(100 * wind.yearly_sd, note, base_years, is_generic=wind.is_default)]
