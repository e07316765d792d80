"""Find the limitations of a SCADA study."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date

from windyield.analysis.limitations import Limitation, limitation, severity_for
from windyield.analysis.scada.findings import turbines_named
from windyield.analysis.scada.results import TurbineScada
from windyield.analysis.scada.sums import ClassifiedTurbine
from windyield.common.wording import count, energy, listed, num, pct, signed

# A nacelle anemometer's drift alone changes a curve's energy by about this much in a year.
_CLEAR_CHANGE_PCT = 3
# By each of these speeds, in m/s, a turbine gives this share of its rating.
_LEAST_SHARES = ((12, 0.6), (15, 0.9))
# A longer record moves a month's energy and losses by less than this share of what was possible.
_CLOSED_MONTH_SHARE = 0.05


def check_turbines(
    turbines: Sequence[TurbineScada],
    unclassified_h: Mapping[str, float],
    logged_pct: Mapping[str, float],
) -> Iterator[Limitation]:
    """Find the limitations that hold for several turbines, and then those of each.

    `unclassified_h` is each turbine's time with neither output nor a wind speed, and `logged_pct`
    the share of the period in which it has no records and a logged stop.
    """

    def names_where(condition: Callable[[TurbineScada], object]) -> str:
        return listed(each.asset_id for each in turbines if condition(each))

    yield limitation("nacelle-wind")
    if names := names_where(lambda each: each.loss_basis != "reported"):
        yield limitation("estimated-losses/scada", turbines=names)
    if names := names_where(lambda each: each.density_basis == "none"):
        yield limitation("no-air-temperature", turbines=names)
    if names := names_where(lambda each: unclassified_h[each.asset_id] > 24):
        yield limitation(
            "stops-without-wind", turbines=names, hours=num(sum(unclassified_h.values()))
        )
    known_pct = {x.asset_id: x.coverage_pct + logged_pct[x.asset_id] for x in turbines}
    if names := names_where(lambda each: known_pct[each.asset_id] < 99):
        lowest_pct = min(known_pct.values())
        yield limitation(
            "scada-gaps",
            severity_for(100 - lowest_pct, 5, 30),
            turbines=names,
            share=pct(lowest_pct),
        )
    for each in turbines:
        yield from _check_turbine(each)


def check_closed_months(turbines: Sequence[ClassifiedTurbine]) -> Iterator[Limitation]:
    """Warn of closed months whose records the whole record shows in another light."""
    differences_kwh = {
        (turbine.records.asset_id, month): kwh
        for turbine in turbines
        for month, fresh in turbine.fresh_sums.items()
        if (kwh := clear_difference_kwh(vars(turbine.monthly_sums[month]), vars(fresh)))
    }
    return describe_differences("closed-months-differ", differences_kwh)


def clear_difference_kwh(kept: Mapping[str, float], fresh: Mapping[str, float]) -> float:
    """Return how far two sums of a month differ in energy or loss, or 0 if it is only a little."""
    kwh = max(abs(kept[name] - fresh[name]) for name in ("energy_kwh", "lost_kwh"))
    lines = ("energy_kwh", "lost_kwh", "curtailed_kwh", "unrecorded_kwh")
    possible_kwh = max(0, *(sum(each[name] for name in lines) for each in (kept, fresh)))
    return kwh if kwh > _CLOSED_MONTH_SHARE * possible_kwh else 0


def describe_differences(
    code: str, differences_kwh: Mapping[tuple[str, date], float]
) -> Iterator[Limitation]:
    """Yield one limitation for the differences of these turbines' months, if there are any."""
    if differences_kwh:
        names, months = zip(*differences_kwh, strict=True)
        yield limitation(
            code,
            turbines=turbines_named(list(dict.fromkeys(names))),
            months=count(len(set(months)), "month"),
            first=f"{min(months):%b %Y}",
            energy=energy(sum(differences_kwh.values())),
        )


def _check_turbine(turbine: TurbineScada) -> Iterator[Limitation]:
    """Warn of a changed power curve, of losses beyond those reported, and of a wrong rating."""
    name = turbine.asset_id
    for year in turbine.years:
        if abs(year.curve_change_pct) >= _CLEAR_CHANGE_PCT:
            yield limitation(
                "curve-change", turbine=name, year=year.year, change=signed(year.curve_change_pct)
            )
    unreported_kwh = turbine.estimated_lost_kwh - turbine.lost_kwh - turbine.curtailed_kwh
    if turbine.loss_basis == "reported" and unreported_kwh > max(
        turbine.lost_kwh, turbine.energy_kwh / 100
    ):
        sizes = {
            "reported": energy(turbine.lost_kwh),
            "estimated": energy(turbine.estimated_lost_kwh),
        }
        yield limitation("losses-above-reported", turbine=name, **sizes)
    top = max(turbine.power_curve, key=lambda each: each.power_kw, default=None)
    if top and turbine.rated_kw:
        share = top.power_kw / turbine.rated_kw
        top_ms = turbine.power_curve[-1].speed_ms
        if share > 1.2 or any(top_ms > ms and share < least for ms, least in _LEAST_SHARES):
            yield limitation("curve-off-rating", turbine=name, share=pct(100 * share, 0))
