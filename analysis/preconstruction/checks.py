"""Finds the limitations of a pre-construction estimate."""

from collections.abc import Iterator

from windyield.analysis.limitations import (
    CAUTION,
    NOTE,
    SERIOUS,
    Limitation,
    graded,
    limitation,
)
from windyield.analysis.preconstruction.assessment import Assessment
from windyield.analysis.preconstruction.uncertainty import break_bias_pct
from windyield.common.wording import energy, listed, num, pct, signed, station_name

_USUAL_ALPHA = (0.05, 0.4)
_USUAL_CUT_OUT_MS = 20
# Measuring to at least two thirds of the hub height is the usual demand.
_LONGEST_LIFT = 1.5


def check_assessment(found: Assessment) -> Iterator[Limitation]:
    for check in (_campaign, _references, _place, _lift, _turbine):
        yield from check(found)


def _campaign(found: Assessment) -> Iterator[Limitation]:
    wind, months = found.wind, found.campaign_months
    if found.mast.kind == "reanalysis":
        yield limitation("modelled-mast", station=station_name(found.mast.station))
    if months < 11:
        length = f"{num(months, 1)} months" if months >= 1.05 else "a month"
        yield limitation("short-campaign", SERIOUS if months < 6 else CAUTION, length=length)
    yield from (each for each in wind.limitations if each.code == "low-coverage")
    if (iced_pct := 100 * wind.flags.get("icing", 0) / wind.records) >= 1:
        yield limitation("icing", channel=wind.channel, share=pct(iced_pct, 0))
    if faulty := [each.channel for each in found.mast.sensors if each.good_pct < 80]:
        yield limitation("faulty-sensor/left-out", sensors=listed(faulty))
    measured = {each.quantity for each in found.mast.sensors}
    if found.mast.kind != "lidar" and "temperature" not in measured:
        yield limitation("icing-unchecked")
    if not wind.sectors:
        yield limitation("no-direction")


def _references(found: Assessment) -> Iterator[Limitation]:
    mcp = found.long_term
    for step in mcp.consistency.breaks:
        bias_pct = break_bias_pct(step, mcp)
        facts = {"change": step.describe(), "bias": pct(bias_pct)}
        yield limitation("reference-step/biased", graded(bias_pct, 0.5, 1.5), **facts)
    yield from (x for x in mcp.limitations if x.severity > NOTE and x.code != "reference-step")
    if not mcp.consistency.tested:
        yield limitation("reference-unchecked")
    for one in mcp.references:
        if abs(one.shift_h) > 2 and one.weight_pct:
            yield limitation(
                "clock-offset/applied", reference=one.label, hours=signed(one.shift_h, 0)
            )


def _place(found: Assessment) -> Iterator[Limitation]:
    distance_km = found.mast.distance_km
    if distance_km is not None and distance_km > 2:
        yield limitation("far-mast", graded(distance_km, 2, 10), distance=num(distance_km, 1))
    else:
        unknown = " The mast’s position is not known." if distance_km is None else ""
        yield limitation("no-flow-model/mast", position=unknown)
    if found.density_source == "sea level":
        yield limitation("assumed-density")


def _lift(found: Assessment) -> Iterator[Limitation]:
    lift, alpha = found.lift, num(found.lift.alpha, 2)
    ratio = max(lift.to_m / lift.from_m, lift.from_m / lift.to_m)
    heights = {"low": f"{lift.from_m:g}", "hub": f"{lift.to_m:g}"}
    if ratio > 1.02 and lift.basis != "measured":
        severity = SERIOUS if ratio > _LONGEST_LIFT else CAUTION
        yield limitation("unmeasured-shear", severity, **heights, basis=lift.basis, alpha=alpha)
    elif ratio > _LONGEST_LIFT:
        yield limitation("long-extrapolation", SERIOUS if ratio > 2 else CAUTION, **heights)
    if ratio > 1.02 and not _USUAL_ALPHA[0] <= lift.alpha <= _USUAL_ALPHA[1]:
        yield limitation("unusual-shear", alpha=alpha)


def _turbine(found: Assessment) -> Iterator[Limitation]:
    curve, check = found.power_curve, found.cross_check
    if curve.air_density_kg_m3 is None:
        yield limitation("curve-density")
    if curve.cut_out_ms < _USUAL_CUT_OUT_MS:
        yield limitation("short-curve", speed=f"{curve.cut_out_ms:g}")
    if check and not check.low_kwh <= check.comparable_kwh <= check.high_kwh:
        own, low, high = map(energy, (check.comparable_kwh, check.low_kwh, check.high_kwh))
        yield limitation("cross-check-disagrees", energy=own, low=low, high=high)
