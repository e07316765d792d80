"""The uncertainty terms of a pre-construction estimate. Generic sizes are planning figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from windyield.analysis.consistency.stations import Break
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.preconstruction.assessment import Assessment, DensitySource, Mast
from windyield.analysis.preconstruction.energy import Lift
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.uncertainty import INTER_ANNUAL, Term
from windyield.common.wording import count, num

MIN_WHOLE_YEARS = 5
_GENERIC_YEAR_TO_YEAR_PCT = 6.0
_DENSITY: dict[DensitySource, tuple[float, str]] = {
    "given": (1.0, "as given by the user"),
    "measured": (1.0, "which is measured"),
    "part of a year": (3.0, "which is measured for only part of a year"),
    "elevation": (3.0, "which is that of the standard atmosphere"),
    "sea level": (5.0, "since the elevation is not known"),
}
# Of one cup against another, and of the exponent itself outside the measured heights.
_RELATIVE_CALIBRATION = 0.01
_PROFILE_CHANGE = 0.03
_UNMEASURED_ALPHA = {"given": 0.05, "generic": 0.08}
_FARTHEST_KM = 10
# Near its cut-out a turbine's energy hardly follows the mean speed, but it is no more certain.
_LEAST_SENSITIVITY = 0.5


def uncertainty_terms(found: Assessment, losses: Sequence[Loss], turbines: int) -> list[Term]:
    sensitivity = max(abs(found.turbine.sensitivity), _LEAST_SENSITIVITY)
    in_speed = [
        _instruments(found.mast),
        _density(found.density_source),
        *_long_term(found),
        Term("future_variability", "Change of climate", 1.0, "generic", "No trend is assumed."),
        *_vertical(found.lift),
        _horizontal(found.mast, turbines),
    ]
    yearly = _year_to_year(found, sensitivity)
    years = max(found.long_term.long_term_years, 1)
    note = f"How far the mean of {num(years, 1)} years may lie from the climate."
    return [
        *(replace(t, sigma_pct=t.sigma_pct * sensitivity, speed_pct=t.sigma_pct) for t in in_speed),
        Term(
            "historical_wind",
            "Length of the long term",
            yearly.sigma_pct / years**0.5,
            yearly.basis,
            note,
        ),
        yearly,
        *_plant(losses),
    ]


def _instruments(mast: Mast) -> Term:
    if mast.kind == "reanalysis":
        size, note = 10.0, "A reanalysis stands in for a mast: nothing was measured at the site."
    elif mast.kind == "lidar":
        size, note = 2.5, "Verification of the lidar, in simple terrain."
    elif mast.is_paired:
        size, note = 2.0, "Calibration, response and mounting, with a second cup at that height."
    else:
        size, note = 2.5, "Calibration, response and mounting, with no second cup to check it."
    return Term("measurement", "Instruments", size, "generic", note)


def _density(source: DensitySource) -> Term:
    """A third of it in speed, as the correction is by the cube root."""
    size, reason = _DENSITY[source]
    return Term(
        "measurement", "Air density", size / 3, "generic", f"{size:g}% of the density, {reason}."
    )


def _long_term(found: Assessment) -> Iterator[Term]:
    mcp = found.long_term
    note = (
        f"From {num(found.campaign_months, 1)} months of concurrent data; calibrated by back-tests."
    )
    yield Term("historical_wind", "Long-term correction", mcp.uncertainty_pct, "calculated", note)
    if biases := [break_bias_pct(one, mcp) for one in mcp.consistency.breaks]:
        note = "The error that the references’ steps or drift would leave in the long-term mean."
        yield Term("historical_wind", "Reference breaks", math.hypot(*biases), "calculated", note)


def break_bias_pct(found: Break, mcp: McpResult) -> float:
    """How far a changed reference's long term is from its level in the campaign, weighted."""
    first, last = mcp.long_term_first_utc.year, mcp.long_term_last_utc.year
    long_term = np.arange(first, last + 1)
    campaign = np.arange(mcp.campaign_first_utc.year, mcp.campaign_last_utc.year + 1)
    changes = found.changes
    if changes.kind == "drift":
        offset_pct = changes.drift_pct_per_year * (long_term.mean() - campaign.mean())
    else:
        offset_pct = sum(
            step.size_pct * (np.mean(long_term >= step.year) - np.mean(campaign >= step.year))
            for step in changes.steps
        )
    suspects = (found.station, *found.against) if len(found.against) == 1 else (found.station,)
    weight_pct = max(abs(one.weight_pct) for one in mcp.references if one.name in suspects)
    return abs(float(offset_pct)) * weight_pct / 100


def _year_to_year(found: Assessment, sensitivity: float) -> Term:
    years, scatter_pct = len(found.turbine.years), found.turbine.year_to_year_pct
    names = "future_variability", INTER_ANNUAL
    if scatter_pct is not None and years >= MIN_WHOLE_YEARS:
        note = f"The scatter of the energy over {years} whole years of the long term."
        return Term(*names, scatter_pct, "calculated", note, annual=True)
    note = f"The long term has {count(years, 'whole year')}; measuring it needs {MIN_WHOLE_YEARS}."
    size = _GENERIC_YEAR_TO_YEAR_PCT
    return Term(*names, size * sensitivity, "generic", note, annual=True, speed_pct=size)


def _vertical(lift: Lift) -> Iterator[Term]:
    """An error in the exponent moves the speed by ln(hub / anemometer) times as much."""
    if lift.to_m == lift.from_m:
        return
    if lift.measured_between_m:
        low_m, high_m = lift.measured_between_m
        calibration = _RELATIVE_CALIBRATION * math.sqrt(2) / math.log(high_m / low_m)
        sigma = math.hypot(calibration, 0 if low_m <= lift.to_m <= high_m else _PROFILE_CHANGE)
    else:
        sigma = _UNMEASURED_ALPHA[lift.basis]
    yield Term(
        "vertical_extrapolation",
        "Vertical extrapolation",
        100 * sigma * abs(math.log(lift.to_m / lift.from_m)),
        "calculated" if lift.measured_between_m else "generic",
        f"From {lift.from_m:g} to {lift.to_m:g} m with a {lift.basis} shear exponent of "
        f"{num(lift.alpha, 2)} ± {num(sigma, 2)}.",
    )


def _horizontal(mast: Mast, turbines: int) -> Term:
    size, what = (2.0, "one turbine") if turbines == 1 else (3.0, "a group")
    note = f"No flow model: {size:g}% for {what} near the mast"
    if mast.distance_km is not None and mast.distance_km >= 0.1:
        size = math.hypot(size, min(mast.distance_km, _FARTHEST_KM))
        note += f", and 1% a km (at most {_FARTHEST_KM}%) for {num(mast.distance_km, 1)} km"
    return Term("horizontal_extrapolation", "Horizontal extrapolation", size, "generic", f"{note}.")


def _plant(losses: Sequence[Loss]) -> Iterator[Term]:
    note = "A turbine in the field against its published curve."
    yield Term("plant_performance", "Power curve", 3.0, "generic", note)
    shares = (loss.loss_pct / (1 - loss.loss_pct / 100) for loss in losses)
    if size := math.hypot(*shares) / 3:
        yield Term("plant_performance", "Losses", size, "generic", "A third of each loss.")
