"""The limitations and uncertainty terms that follow from a mast's vanes and its neighbours."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.directions import angle_difference
from windyield.analysis.farm.results import Wakes
from windyield.analysis.limitations import CAUTION, NOTE, Limitation, limitation
from windyield.analysis.preconstruction.assessment import WakeAtMast
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.common.wording import count, listed, month, pct

# How far the series that a vane is corrected to can lie from the true direction at the mast.
_CORRECTED_VANE_DEG = 10
# A wake at the mast is a caution from this share of the mean speed.
_LARGE_WAKE_PCT = 1
_LEAST_TERM_PCT = 0.05


def direction_terms(vanes: VaneComparison, wakes: Wakes) -> Iterator[Term]:
    """Yield what the vanes' disagreements do to the layout's wakes, in % of energy."""
    sizes_pct = {each: _direction_effect_pct(each, wakes) for each in vanes.faults}
    if max(sizes_pct.values(), default=0) < _LEAST_TERM_PCT:
        return
    fault = max(sizes_pct, key=sizes_pct.__getitem__)
    if fault.outcome == "corrected":
        cause = f"is {_CORRECTED_VANE_DEG}° off after the correction of {fault.vane}"
    else:
        cause = f"is that of {listed(fault.against)}, and not that of {fault.vane}"
    note = f"The change in this layout’s wakes if the true direction {cause}."
    yield make_term("wind-direction", sizes_pct[fault], "calculated", note)


def _direction_effect_pct(fault: VaneFault, wakes: Wakes) -> float:
    """Return by how many % the energy changes if the rose is as far off as a fault allows."""
    if fault.outcome == "confirmed" or not wakes.by_direction:
        return 0.0
    centres_deg, gross_kwh, losses_pct = np.array(
        [(each.centre_deg, each.gross_kwh, each.total_pct) for each in wakes.by_direction]
    ).T
    # A sector that the wind never comes from has no loss of its own.
    has_wind = gross_kwh > 0

    def change_pct(offset_deg: float, sign: int = 1) -> float:
        true_deg = angle_difference(sign * centres_deg, sign * offset_deg)
        turned_pct = np.interp(true_deg, centres_deg[has_wind], losses_pct[has_wind], period=360)
        left_kwh = float(gross_kwh @ (100 - losses_pct))
        return 100 * abs(float(gross_kwh @ (losses_pct - turned_pct))) / left_kwh

    if fault.outcome == "corrected":
        return math.hypot(*map(change_pct, (-_CORRECTED_VANE_DEG, _CORRECTED_VANE_DEG))) / 2**0.5
    if fault.outcome == "unrelated":
        return math.sqrt(np.mean([change_pct(each) ** 2 for each in range(0, 360, 15)]))
    if fault.is_mirrored:
        return change_pct(fault.offset_deg, -1)
    # The long term is turned by the mean offset. The truth is the others', or the vane's own then.
    return max(map(change_pct, (fault.mean_offset_deg, fault.mean_offset_deg - fault.offset_deg)))


def mast_wake_terms(found: Sequence[WakeAtMast]) -> Iterator[Term]:
    """Yield the uncertainty of the neighbours' wakes in the record, in % of speed.

    One model serves all groups, so their errors add up.
    """
    if size := math.fsum(each.uncertainty_pct for each in found):
        modelled_pct = sum(each.modelled_pct for each in found if each.uncertainty_pct)
        note = f"By the model, the neighbours take {pct(modelled_pct)} of the mast’s mean speed."
        yield make_term("wakes-at-mast", size, "calculated", note)


def check_mast_wakes(found: Sequence[WakeAtMast]) -> Iterator[Limitation]:
    """Say which neighbours' wakes were taken out of the record, and which were not."""
    kinds: dict[tuple[str, str], list[WakeAtMast]] = {}
    for each in found:
        if each.removed_pct:
            key = "waked-mast/seen" if each.evidence == "seen" else "waked-mast/expected"
        else:
            key = "waked-mast/unclear" if each.evidence == "unclear" else "unwaked-mast"
        since = f" from {month(each.since)}" if each.since else ""
        kinds.setdefault((key, since), []).append(each)
    for (key, since), alike in kinds.items():
        size_pct = sum(each.removed_pct or each.modelled_pct for each in alike)
        is_large = size_pct >= _LARGE_WAKE_PCT and key != "unwaked-mast"
        ids = [name for each in alike for name in each.turbine_ids]
        names = listed(ids if len(ids) <= 4 else [*ids[:3], f"{len(ids) - 3} more"])
        which = f"{count(len(ids), 'neighbouring turbine')} ({names}){since}"
        yield limitation(key, CAUTION if is_large else NOTE, neighbours=which, size=pct(size_pct))
