"""Finds the limitations of a SCADA study."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from windyield.analysis.limitations import Limitation, graded, limitation
from windyield.analysis.scada.results import TurbineScada
from windyield.common.wording import energy, listed, num, pct, signed

# Nacelle anemometers differ by about this much energy from year to year.
_CLEAR_CHANGE_PCT = 3
_FULL_POWER_SHARE = 0.9


def check_turbines(
    turbines: Sequence[TurbineScada], blind_h: Mapping[str, float]
) -> Iterator[Limitation]:
    """`blind_h` is each turbine's time with neither output nor a wind speed."""

    def named(is_so: Callable[[TurbineScada], object]) -> str:
        return listed(each.asset_id for each in turbines if is_so(each))

    yield limitation("nacelle-wind")
    if names := named(lambda each: each.loss_basis != "reported"):
        yield limitation("estimated-losses/scada", turbines=names)
    if names := named(lambda each: each.density_basis == "none"):
        yield limitation("no-air-temperature", turbines=names)
    if names := named(lambda each: blind_h[each.asset_id] > 24):
        yield limitation("stops-without-wind", turbines=names, hours=num(sum(blind_h.values())))
    if names := named(lambda each: each.coverage_pct < 99):
        least_pct = min(each.coverage_pct for each in turbines)
        yield limitation(
            "scada-gaps", graded(100 - least_pct, 5, 30), turbines=names, share=pct(least_pct)
        )
    for each in turbines:
        yield from _check_turbine(each)


def _check_turbine(turbine: TurbineScada) -> Iterator[Limitation]:
    name = turbine.asset_id
    for year in turbine.years:
        if abs(year.curve_change_pct) >= _CLEAR_CHANGE_PCT:
            yield limitation(
                "curve-change", turbine=name, year=year.year, change=signed(year.curve_change_pct)
            )
    unbooked_kwh = turbine.estimated_lost_kwh - turbine.lost_kwh - turbine.curtailed_kwh
    if turbine.loss_basis == "reported" and unbooked_kwh > max(
        turbine.lost_kwh, turbine.energy_kwh / 100
    ):
        sizes = {
            "reported": energy(turbine.lost_kwh),
            "estimated": energy(turbine.estimated_lost_kwh),
        }
        yield limitation("losses-above-reported", turbine=name, **sizes)
    top = max(turbine.power_curve, key=lambda each: each.power_kw, default=None)
    if top and turbine.rated_kw:
        share, has_seen_storm = (
            top.power_kw / turbine.rated_kw,
            turbine.power_curve[-1].speed_ms > 15,
        )
        if share > 1.2 or (share < _FULL_POWER_SHARE and has_seen_storm):
            yield limitation("curve-off-rating", turbine=name, share=pct(100 * share, 0))
