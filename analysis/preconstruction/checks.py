"""Find the limitations of a pre-construction estimate."""

from collections.abc import Iterator

from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation, limitation
from windyield.analysis.power_curve import BETZ_LIMIT, PowerCurve
from windyield.analysis.preconstruction.assessment import MastAssessment
from windyield.analysis.preconstruction.energy import ShearExtrapolation
from windyield.analysis.site.assumptions import PlannedSite
from windyield.analysis.wind.shear import forest_displacement_m
from windyield.common.wording import energy, listed, num, pct, signed, station_name

_USUAL_ALPHA = (0.05, 0.4)
_USUAL_CUT_OUT_MS = 20
_WINDIEST_MS = 11.5
_SEASONS_SEEN = 10
_LEAST_EFFICIENCY = 0.2
# Measuring to at least two thirds of the hub height is the usual demand.
_LONGEST_EXTRAPOLATION = 1.5
_SAME_HEIGHT = 1.02
# A mast this far from the site is a caution, and this far a serious limitation.
_DISTANT_MAST_KM, FAR_MAST_KM = 2, 10


def check_assessment(found: MastAssessment) -> Iterator[Limitation]:
    """Yield the limitations of the campaign, the references, the place and the extrapolation."""
    for check in (_campaign, _references, _place, _extrapolation, _profile, _cross_check):
        yield from check(found)


def _campaign(found: MastAssessment) -> Iterator[Limitation]:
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


def _references(found: MastAssessment) -> Iterator[Limitation]:
    mcp = found.long_term
    yield from (each for each in mcp.limitations if each.severity > NOTE)
    for one in mcp.references:
        if abs(one.shift_h) > 2 and one.weight_pct:
            yield limitation(
                "clock-offset/applied", reference=one.label, hours=signed(one.shift_h, 0)
            )


def _place(found: MastAssessment) -> Iterator[Limitation]:
    distance_km = found.mast.distance_km
    if distance_km is not None and distance_km > _DISTANT_MAST_KM:
        severity = SERIOUS if distance_km >= FAR_MAST_KM else CAUTION
        yield limitation("far-mast", severity, distance=num(distance_km, 1))
    else:
        unknown = " The mast’s position is not known." if distance_km is None else ""
        yield limitation("no-flow-model/mast", position=unknown)
    if found.density_source == "sea level":
        yield limitation("assumed-density")
    if found.odd_density_pct:
        density, gap = num(found.air_density.mean_kg_m3, 3), signed(found.odd_density_pct, 0)
        yield limitation("implausible-density", density=density, gap=gap)
    if found.turbine.hub_mean_ms > _WINDIEST_MS:
        yield limitation("implausible-wind", speed=num(found.turbine.hub_mean_ms, 1))


def _extrapolation(found: MastAssessment) -> Iterator[Limitation]:
    lift, ratio = found.lift, found.lift.height_ratio
    if lift.basis != "measured":
        yield from check_unmeasured_shear(lift)
    elif ratio > _LONGEST_EXTRAPOLATION:
        yield limitation("long-extrapolation", SERIOUS if ratio > 2 else CAUTION, **_heights(lift))
    if ratio > _SAME_HEIGHT and not _USUAL_ALPHA[0] <= lift.alpha <= _USUAL_ALPHA[1]:
        yield limitation("unusual-shear", alpha=num(lift.alpha, 2))


def check_unmeasured_shear(lift: ShearExtrapolation) -> Iterator[Limitation]:
    """Warn that a given or generic shear exponent takes the wind to another height."""
    if lift.height_ratio > _SAME_HEIGHT:
        severity = SERIOUS if lift.height_ratio > _LONGEST_EXTRAPOLATION else CAUTION
        facts = {"basis": lift.basis, "alpha": num(lift.alpha, 2), **_heights(lift)}
        yield limitation("unmeasured-shear", severity, **facts)


def _heights(lift: ShearExtrapolation) -> dict[str, str]:
    return {"low": f"{lift.from_m:g}", "hub": f"{lift.to_m:g}"}


def _profile(found: MastAssessment) -> Iterator[Limitation]:
    lift, shear = found.lift, found.wind.shear
    if not (shear and lift.basis == "measured" and abs(lift.to_m / lift.from_m - 1) > 0.02):
        return
    if shear.calendar_months < min(found.campaign_months - 1, _SEASONS_SEEN):
        yield limitation("seasonal-shear", months=shear.calendar_months)
    if (displacement_m := forest_displacement_m(shear)) is not None:
        guess = (
            f"{displacement_m:g} m would fit"
            if displacement_m > 0
            else "two thirds of the trees' height is usual"
        )
        yield limitation("forest-profile", alpha=num(shear.alpha, 2), guess=guess)


def _cross_check(found: MastAssessment) -> Iterator[Limitation]:
    check = found.cross_check
    if check and not check.low_kwh <= check.comparable_kwh <= check.high_kwh:
        own, low, high = map(energy, (check.comparable_kwh, check.low_kwh, check.high_kwh))
        yield limitation("cross-check-disagrees", energy=own, low=low, high=high)


def check_settings(found: MastAssessment, site: PlannedSite) -> Iterator[Limitation]:
    """Warn where the site's settings disagree with its power curve or its measured air."""
    curve, air, given = found.power_curve, found.wind.air_density, site.air_density_kg_m3
    if site.rated_kw and abs(curve.rated_kw / site.rated_kw - 1) > 0.05:
        yield limitation("curve-mismatch/power", curve=num(curve.rated_kw), site=num(site.rated_kw))
    if given and air and air.monthly_kg_m3 and abs(given / air.mean_kg_m3 - 1) > 0.03:
        yield limitation("density-mismatch", given=num(given, 3), measured=num(air.mean_kg_m3, 3))


def check_curve(curve: PowerCurve, rotor_diameter_m: float) -> Iterator[Limitation]:
    """Warn of a power curve that does not fit the rotor, or lacks a density or high speeds."""
    rotor = f"{rotor_diameter_m:g}"
    if curve.rotor_diameter_m and abs(curve.rotor_diameter_m / rotor_diameter_m - 1) > 0.02:
        yield limitation("curve-mismatch/rotor", curve=f"{curve.rotor_diameter_m:g}", site=rotor)
    share, speed_ms = curve.best_efficiency(rotor_diameter_m)
    if share > BETZ_LIMIT:
        yield limitation(
            "beyond-physics/curve", speed=f"{speed_ms:g}", share=pct(100 * share, 0), rotor=rotor
        )
    elif share < _LEAST_EFFICIENCY:
        yield limitation("beyond-physics/feeble-curve", share=pct(100 * share, 0), rotor=rotor)
    if curve.air_density_kg_m3 is None:
        yield limitation("curve-density")
    if curve.cut_out_ms < _USUAL_CUT_OUT_MS:
        yield limitation("short-curve", speed=f"{curve.cut_out_ms:g}")
