"""What the data behind a pre-construction estimate give reason to doubt."""

from collections.abc import Iterator

from windyield.analysis.preconstruction.assessment import Assessment
from windyield.analysis.preconstruction.uncertainty import MIN_WHOLE_YEARS, break_bias_pct
from windyield.analysis.site.result import Limitation
from windyield.common.wording import energy, listed, num, pct, signed

_NOTE, _CAUTION, _SERIOUS = 1, 2, 3
_USUAL_ALPHA = (0.05, 0.4)
_USUAL_CUT_OUT_MS = 20
# Measuring to at least two thirds of the hub height is the usual demand.
_LONGEST_LIFT = 1.5
# This warning of `mcp` goes on to say that its uncertainty leaves the matter out. Ours does not.
_SHORT_LONG_TERM = "The long term is only"


def limitations(found: Assessment) -> list[Limitation]:
    return [*_campaign(found), *_references(found), *_place(found), *_lift(found), *_turbine(found)]


def _campaign(found: Assessment) -> Iterator[Limitation]:
    wind, months = found.wind, found.campaign_months
    if found.mast.kind == "reanalysis":
        yield Limitation(f"{found.mast.station} is a reanalysis node, not a measurement.", _SERIOUS)
    if months < 11:
        length = f"{num(months, 1)} months" if months >= 1.05 else "a month"
        yield Limitation(
            f"The mast and the reference have only {length} in common, and lenders "
            "usually ask for twelve.",
            _SERIOUS if months < 6 else _CAUTION,
        )
    if wind.coverage_pct < 90:
        yield Limitation(
            f"Good records of {wind.channel} cover only {pct(wind.coverage_pct, 0)} of the time. "
            "If the gaps go with the weather, as with icing, the mean is biased."
        )
    if (iced_pct := 100 * wind.flags.get("icing", 0) / wind.records) >= 1:
        yield Limitation(
            f"{wind.channel} was iced for about {pct(iced_pct, 0)} of the time. Blades ice too: "
            "check that the environmental loss allows for it."
        )
    if faulty := [each.channel for each in found.mast.sensors if each.good_pct < 80]:
        yield Limitation(
            f"More than a fifth of the records of {listed(faulty)} are flagged and left out.", _NOTE
        )
    measured = {each.quantity for each in found.mast.sensors}
    if found.mast.kind != "lidar" and "temperature" not in measured:
        yield Limitation("There is no temperature, so icing could not be looked for.", _NOTE)
    if not wind.sectors:
        yield Limitation(
            "There is no wind direction, so neither the rose nor the mast’s own shadow is known."
        )


def _references(found: Assessment) -> Iterator[Limitation]:
    mcp = found.long_term
    if mcp.r2 < 0.4:
        yield Limitation(
            f"The best reference explains only {pct(100 * mcp.r2, 0)} of the site’s hourly wind, "
            "so the long-term correction is doubtful.",
            _SERIOUS,
        )
    described = {one.describe(): break_bias_pct(one, mcp) for one in mcp.consistency.breaks}
    for text, bias_pct in described.items():
        yield Limitation(
            f"The reference {text} The long-term speed may be biased by {pct(bias_pct)}.",
            _SERIOUS if bias_pct >= 1.5 else _CAUTION if bias_pct >= 0.5 else _NOTE,
        )
    for text in mcp.warnings:
        if text.startswith(_SHORT_LONG_TERM):
            yield Limitation(
                f"{_SHORT_LONG_TERM} {num(mcp.long_term_years, 1)} years; ten or more are usual.",
                _SERIOUS if mcp.long_term_years < MIN_WHOLE_YEARS else _CAUTION,
            )
        elif text not in described:
            yield Limitation(text)
    if not mcp.consistency.tested:
        yield Limitation(
            "A step or drift in the reference would go unnoticed: the test needs two references "
            "with six whole years in common."
        )
    for one in mcp.references:
        if abs(one.shift_h) > 2 and one.weight_pct:
            yield Limitation(
                f"{one.name} fits the mast best when moved by {signed(one.shift_h, 0)} hours, and "
                "was moved. Check the time zones."
            )


def _place(found: Assessment) -> Iterator[Limitation]:
    distance_km = found.mast.distance_km
    if distance_km is not None and distance_km > 2:
        yield Limitation(
            f"The mast is {num(distance_km, 1)} km from the site, and its wind is used unchanged.",
            _SERIOUS if distance_km > 10 else _CAUTION,
        )
    else:
        unknown = " The mast’s position is not known." if distance_km is None else ""
        yield Limitation(
            f"Terrain and forest are not modelled: every turbine gets the mast’s wind.{unknown}",
            _NOTE,
        )
    if found.density_source == "sea level":
        yield Limitation(
            "The air density is that of ground at sea level, and it falls by 1% every 100 m. "
            "Give the site’s elevation_m."
        )


def _lift(found: Assessment) -> Iterator[Limitation]:
    lift = found.lift
    ratio = max(lift.to_m / lift.from_m, lift.from_m / lift.to_m)
    moved = f"The wind is taken from {lift.from_m:g} m to the hub at {lift.to_m:g} m"
    if ratio > 1.02 and lift.basis != "measured":
        yield Limitation(
            f"{moved} with a {lift.basis} shear exponent of {num(lift.alpha, 2)}.",
            _SERIOUS if ratio > _LONGEST_LIFT else _CAUTION,
        )
    elif ratio > _LONGEST_LIFT:
        yield Limitation(
            f"{moved}; lenders usually ask for measurements at two thirds of the hub height.",
            _SERIOUS if ratio > 2 else _CAUTION,
        )
    if ratio > 1.02 and not _USUAL_ALPHA[0] <= lift.alpha <= _USUAL_ALPHA[1]:
        yield Limitation(
            f"A shear exponent of {num(lift.alpha, 2)} is unusual. Check the anemometers’ heights."
        )


def _turbine(found: Assessment) -> Iterator[Limitation]:
    curve, check = found.power_curve, found.cross_check
    if curve.air_density_kg_m3 is None:
        yield Limitation("The power curve states no air density; 1.225 kg/m³ is assumed.", _NOTE)
    if curve.cut_out_ms < _USUAL_CUT_OUT_MS:
        yield Limitation(
            f"The power curve ends at {curve.cut_out_ms:g} m/s, and no energy is counted above."
        )
    if check and not check.low_kwh <= check.comparable_kwh <= check.high_kwh:
        yield Limitation(
            f"The cross-check disagrees: {energy(check.comparable_kwh)} a turbine lies outside the "
            f"90% interval of the screening estimate, {energy(check.low_kwh)} to "
            f"{energy(check.high_kwh)}."
        )
