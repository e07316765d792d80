"""The last test of a SCADA study: whether its figures can be true, whatever the records held."""

from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.scada.records import TurbineRecords
from windyield.analysis.scada.results import Availability, TurbineScada
from windyield.analysis.scada.signals import HIGHEST_SHARE
from windyield.analysis.scada.states import RecordStates
from windyield.common.wording import energy, num, pct

_ENERGIES = ("energy_kwh", "lost_kwh", "curtailed_kwh", "unrecorded_kwh")
_SHARES = ("time_availability_pct", "energy_availability_pct", "coverage_pct")
# A stopped rotor changes what its anemometer reads, and makers reckon losses in their own ways.
_WIND_MARGIN = 1.5
_MOST_STOPS_A_DAY = 6
_MOST_DRAWN_SHARE = 0.1


def is_erratic(records: TurbineRecords, states: RecordStates) -> bool:
    """Return whether the records show more stops than a turbine can make, day in and day out."""
    stops = (states.stopped[1:] & ~states.stopped[:-1] & states.is_known[:-1]).sum()
    return bool(stops > _MOST_STOPS_A_DAY * max(states.is_known.sum() * records.hours / 24, 7))


def implausible_turbine(turbine: TurbineScada, hours: float, wind_kwh: float) -> Iterator[str]:
    """Yield each reason why a turbine's figures cannot be true.

    `wind_kwh` is what its curve gives in the wind of the period's `hours`, at full power where
    the wind is not known.
    """
    for part in (turbine, *turbine.years, *turbine.months):
        yield from _impossible_figures(part)
    yield from parts_off_the_whole(turbine, turbine.months)
    yield from parts_off_the_whole(turbine, turbine.years)
    if turbine.stopped_h > hours * (1 + 1e-9):
        yield f"it is stopped for {num(turbine.stopped_h)} of {num(hours)} hours"
    if turbine.rated_kw and turbine.energy_kwh > HIGHEST_SHARE * turbine.rated_kw * hours:
        yield f"{energy(turbine.energy_kwh)} is more than a rating of {turbine.rated_kw:g} kW gives"
    losses_kwh = turbine.lost_kwh + turbine.curtailed_kwh
    if losses_kwh > 0 and losses_kwh + max(turbine.energy_kwh, 0) > _WIND_MARGIN * wind_kwh > 0:
        yield (
            f"it made {energy(turbine.energy_kwh)} and lost {energy(losses_kwh)}, in a wind that "
            f"could give about {energy(wind_kwh)}"
        )


def implausible_draw(turbine: TurbineScada, hours: float, full_kw: float) -> Iterator[str]:
    """Yield a reason if a turbine whose curve reaches `full_kw` draws more than one at rest can."""
    if turbine.energy_kwh < -_MOST_DRAWN_SHARE * full_kw * hours:
        yield "it draws far more power than it makes, so the sign of its power may be reversed"


def parts_off_the_whole(whole: Availability, parts: Sequence[Availability]) -> Iterator[str]:
    """Yield a reason for each energy whose parts do not add up to the whole."""
    for name in _ENERGIES:
        whole_kwh, parts_kwh = getattr(whole, name), sum(getattr(each, name) for each in parts)
        if not np.isclose(whole_kwh, parts_kwh, rtol=1e-6, atol=1):
            yield f"parts of {energy(parts_kwh)} do not add up to their whole, {energy(whole_kwh)}"


def _impossible_figures(part: Availability) -> Iterator[str]:
    for name in _SHARES:
        # A share is NaN where there is nothing to judge.
        if (share_pct := getattr(part, name)) < -1e-6 or share_pct > 100 + 1e-6:
            yield f"an availability or coverage comes to {pct(share_pct)}"
    if (least_kwh := min(part.stopped_kwh, part.derated_kwh, part.curtailed_kwh)) < -1e-3:
        yield f"a loss comes to {energy(least_kwh)}"
