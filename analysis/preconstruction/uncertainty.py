"""The uncertainty terms of a pre-construction estimate. Generic sizes are planning figures."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.farm.results import Wakes
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.assessment import DensitySource, MastAssessment, MastSummary
from windyield.analysis.preconstruction.energy import ShearExtrapolation
from windyield.analysis.preconstruction.layout_terms import wake_term
from windyield.analysis.preconstruction.mast_checks import mast_wake_terms
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Basis, Term
from windyield.analysis.site.variability import (
    ENOUGH_YEARS,
    WholeYears,
    variability,
    yearly_wind_terms,
)
from windyield.analysis.wind.shear import Shear
from windyield.common.wording import count, listed, num, pct

_DENSITY: dict[DensitySource, tuple[float, str]] = {
    "given": (1.0, "as given by the user"),
    "measured": (1.0, "which is measured"),
    "part of a year": (3.0, "which is measured for only part of a year"),
    "elevation": (3.0, "which is that of the standard atmosphere"),
    "sea level": (5.0, "since the elevation is not known"),
}
# Of one cup against the others: at least, and where no third height shows their scatter.
_LEAST_CUP, _UNCHECKED_CUP = 0.01, 0.015
# Of the exponent itself, outside the measured heights.
_PROFILE_CHANGE = 0.03
# From this ratio of heights, the hub departs from the profile independently of the anemometer.
_OTHER_HEIGHT = 1.1
# Of an exponent from one season, against the year's.
_SEASONAL_ALPHA = 0.1
_UNMEASURED_ALPHA = {"given": 0.05, "generic": 0.08}
_FARTHEST_KM = 10
CHANGE_OF_CLIMATE = make_term("climate-change", 1.0, "generic", "No trend is assumed.")


def mast_speed_terms(found: MastAssessment) -> list[Term]:
    """Return the uncertainties of the long-term wind at the hub above the mast, in % of speed."""
    return [
        _instruments(found.mast),
        *_disagreement(found),
        *mast_wake_terms(found.wakes_at_mast, found.dip),
        density_term(
            found.density_source,
            found.power_curve,
            found.turbine.sensitivity,
            found.odd_density_pct,
        ),
        _long_term_correction(found),
        CHANGE_OF_CLIMATE,
        *vertical_terms(found.lift, found.wind.shear),
    ]


def _instruments(mast: MastSummary) -> Term:
    if mast.kind == "reanalysis":
        size, note = 10.0, "A reanalysis stands in for a mast: nothing was measured at the site."
    elif mast.kind == "lidar":
        size, note = 2.5, "Verification of the lidar, in simple terrain."
    elif mast.is_paired:
        size, note = 2.0, "Calibration, response and mounting, with a second cup that agrees."
    else:
        size, note = 2.5, "Calibration, response and mounting, with no second cup to confirm it."
    return make_term("instruments", size, "generic", note)


def _disagreement(found: MastAssessment) -> Iterator[Term]:
    """Yield what stays uncertain after the cups' faults were corrected.

    A cup's error moves the hub's speed through the shear, and the main cup's also directly.
    """
    lift, wind, through_shear = found.lift, found.wind, 0.0
    if lift.measured_between_m:
        through_shear = abs(lift.log_ratio(lift.from_m, lift.to_m)) / lift.log_ratio(
            *lift.measured_between_m
        )
    faults = wind.cups.faults
    if size := math.hypot(
        *(x.uncertainty_pct * (through_shear + (wind.channel in x.channels)) for x in faults)
    ):
        names = listed(dict.fromkeys(name for fault in faults for name in fault.channels))
        yield make_term(
            "disagreeing-anemometers",
            size,
            "calculated",
            f"What stays in doubt about {names}.",
        )


def density_term(
    source: DensitySource, curve: PowerCurve, sensitivity: float, odd_pct: float = 0
) -> Term:
    """Return the air density's uncertainty in % of speed.

    The cube root makes that a third. A stall-regulated turbine's energy follows the density itself,
    and `sensitivity`, the % of energy that 1% of speed is worth, turns that into speed.
    """
    size, reason = _DENSITY[source]
    if odd_pct:
        size, reason = round(abs(odd_pct)), "which does not fit the elevation"
    note = f"{size:g}% of the density, {reason}."
    if curve.is_stall_regulated and sensitivity:
        note += " The energy of a stall-regulated turbine changes by as much."
        return make_term("air-density", size / abs(sensitivity), "generic", note)
    return make_term("air-density", size / 3, "generic", note)


def _long_term_correction(found: MastAssessment) -> Term:
    mcp = found.long_term
    note = (
        f"From {num(found.campaign_months, 1)} months of concurrent data; calibrated by back-tests."
    )
    if mcp.unresolved_pct:
        note += f" It includes {pct(mcp.unresolved_pct)} for steps that could not be removed."
    return make_term("long-term-correction", mcp.uncertainty_pct, "calculated", note)


def mast_yearly_terms(found: MastAssessment) -> tuple[Term, Term]:
    """Return the inter-annual variability and the long-term mean's uncertainty, in % of energy."""
    years = found.turbine.years
    whole = WholeYears(np.array([x.year for x in years]), np.array([x.energy_kwh for x in years]))
    wind = variability([whole], found.turbine.sensitivity)
    note = f"The scatter of the energy over {len(years)} whole years of the long term."
    if wind.is_default:
        note = (
            f"The long term has {count(len(years), 'whole year')}; measuring it needs "
            f"{ENOUGH_YEARS}."
        )
    return yearly_wind_terms(wind, note, max(found.long_term.long_term_years, 1))


def vertical_terms(lift: ShearExtrapolation, shear: Shear | None) -> Iterator[Term]:
    """Yield the uncertainty of extrapolating to the hub, in % of speed.

    An error in the exponent moves the speed by ln(hub / anemometer) times as much. And the
    wind at the hub departs from a smooth profile as much as that at the measured heights does.
    """
    if lift.to_m == lift.from_m:
        return
    span, scatter = abs(lift.log_ratio(lift.from_m, lift.to_m)), 0.0
    if shear and lift.measured_between_m:
        sigma = _exponent_uncertainty(lift, shear, *lift.measured_between_m)
        scatter = (shear.scatter or 0) * min(span / math.log(_OTHER_HEIGHT), 1)
    else:
        sigma = _UNMEASURED_ALPHA[lift.basis]
    note = (
        f"From {lift.from_m:g} to {lift.to_m:g} m with a {lift.basis} shear exponent of "
        f"{num(lift.alpha, 2)} ± {num(sigma, 2)}."
    )
    if round(100 * scatter, 1):
        note += f" It includes {pct(100 * scatter)} for the heights’ scatter about that profile."
    basis: Basis = "calculated" if lift.measured_between_m else "generic"
    yield make_term("vertical-extrapolation", 100 * math.hypot(sigma * span, scatter), basis, note)


def _exponent_uncertainty(
    lift: ShearExtrapolation, shear: Shear, low_m: float, high_m: float
) -> float:
    """Return the uncertainty of a measured exponent, as used between the anemometer and the hub."""
    cup = _UNCHECKED_CUP if shear.scatter is None else max(shear.scatter, _LEAST_CUP)
    beyond = 0.0
    if not low_m <= lift.to_m <= high_m:
        bend = _curvature_error(lift, shear) / 2
        beyond = max(_PROFILE_CHANGE, bend, _log_law_difference(lift, low_m, high_m))
    return math.hypot(
        cup * math.sqrt(2) / lift.log_ratio(low_m, high_m),
        beyond,
        _SEASONAL_ALPHA * (1 - shear.calendar_months / 12),
    )


def _log_law_difference(lift: ShearExtrapolation, low_m: float, high_m: float) -> float:
    """Return how much lower the exponent is above the mast, if the profile is logarithmic.

    Under the log law, 1/α grows as ln(height).
    """
    rise = (lift.log_ratio(low_m, lift.from_m) + lift.log_ratio(high_m, lift.to_m)) / 2
    if lift.law == "log" or min(lift.alpha, rise) <= 0:
        return 0.0
    return lift.alpha - 1 / (1 / lift.alpha + rise)


def _curvature_error(lift: ShearExtrapolation, shear: Shear) -> float:
    """Return how far off the exponent is between anemometer and hub, if its trend goes on."""
    log_heights, alphas = shear.layers
    if alphas.size < 2:
        return 0.0
    middle = np.log(np.array([lift.from_m, lift.to_m]) - lift.displacement_m).mean()
    return abs(float(np.polyval(np.polyfit(log_heights, alphas, 1), middle)) - lift.alpha)


def horizontal_term(distance_km: float | None, turbines: int) -> Term:
    """Return the uncertainty of giving every turbine the same wind, in % of speed."""
    size, what = (2.0, "one turbine") if turbines == 1 else (3.0, "a group")
    note = f"No flow model: {size:g}% for {what} near the mast"
    if distance_km is not None and distance_km >= 0.1:
        size = math.hypot(size, min(distance_km, _FARTHEST_KM))
        note += f", and 1% a km (at most {_FARTHEST_KM}%) for {num(distance_km, 1)} km"
    return make_term("horizontal-extrapolation", size, "generic", f"{note}.")


def plant_terms(losses: Sequence[Loss], wakes: Wakes | None) -> Iterator[Term]:
    """Yield the uncertainties of the power curve, the wakes and other losses, in % of energy."""
    note = "A turbine in the field against its published curve."
    yield make_term("power-curve", 3.0, "generic", note)
    if wakes and any(loss.category == "wake" and loss.basis == "calculated" for loss in losses):
        losses = [loss for loss in losses if loss.category != "wake"]
        if wakes.total_pct:
            yield wake_term(wakes)
    shares = (loss.loss_pct / (1 - loss.loss_pct / 100) for loss in losses)
    if size := math.hypot(*shares) / 3:
        yield make_term("losses", size, "generic", "A third of each loss.")
