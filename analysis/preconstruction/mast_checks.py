"""The limitations and uncertainty terms that follow from a mast's vanes and its neighbours."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.directions import angle_difference
from windyield.analysis.farm.dips import Dip
from windyield.analysis.farm.results import DirectionLoss
from windyield.analysis.limitations import CAUTION, NOTE, Limitation, limitation, severity_for
from windyield.analysis.preconstruction.assessment import WakeAtMast
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.common.wording import count, listed, month, num, pct

# How far the series that a vane is corrected to can lie from the true direction at the mast.
_CORRECTED_VANE_DEG = 10
# A wake at the mast is a caution from this share of the mean speed.
_LARGE_WAKE_PCT = 1
_SERIOUS_DIP_PCT = 3
_LEAST_TERM_PCT = 0.05
# A wake is called deeper than the model's from this strength.
_DEEP_STRENGTH = 1.25


def direction_terms(vanes: VaneComparison, losses: Sequence[DirectionLoss]) -> Iterator[Term]:
    """Yield what the vanes' disagreements do to the wakes and speed-ups, in % of energy."""
    sizes_pct = {each: _direction_effect_pct(each, losses) for each in vanes.faults}
    if max(sizes_pct.values(), default=0) < _LEAST_TERM_PCT:
        return
    fault = max(sizes_pct, key=sizes_pct.__getitem__)
    if fault.outcome == "corrected":
        cause = f"is {_CORRECTED_VANE_DEG}° off after the correction of {fault.vane}"
    else:
        cause = f"is that of {listed(fault.against)}, and not that of {fault.vane}"
    note = f"The change in the wakes and any terrain effect if the true direction {cause}."
    yield make_term("wind-direction", sizes_pct[fault], "calculated", note)


def _direction_effect_pct(fault: VaneFault, losses: Sequence[DirectionLoss]) -> float:
    """Return by how many % the energy changes if the rose is as far off as a fault allows."""
    if fault.outcome in ("confirmed", "stuck", "erratic") or not losses:
        return 0.0
    centres_deg, gross_kwh, losses_pct = np.array(
        [(each.centre_deg, each.gross_kwh, each.total_pct) for each in losses]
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


def mast_wake_terms(found: Sequence[WakeAtMast], dip: Dip | None = None) -> Iterator[Term]:
    """Yield the uncertainty of the neighbours' wakes in the record, in % of speed.

    One model serves all groups, so their errors add up. A dip that is left counts in full.
    """
    notes = []
    if size := math.fsum(each.uncertainty_pct for each in found):
        modelled_pct = sum(each.modelled_pct for each in found if each.uncertainty_pct)
        notes.append(
            f"By the model, the neighbours take {pct(modelled_pct)} of the mast’s mean speed."
        )
    if dip:
        size = math.hypot(size, dip.mean_pct)
        notes.append(
            f"An unexplained dip towards turbines takes {pct(dip.mean_pct)} of the mean speed."
        )
    if note := " ".join(notes):
        yield make_term("wakes-at-mast", size, "calculated", note)


def check_mast_wakes(found: Sequence[WakeAtMast]) -> Iterator[Limitation]:
    """Say which neighbours' wakes were taken out of the record, and which were not."""
    kinds: dict[tuple[str, str], list[WakeAtMast]] = {}
    for each in found:
        if each.removed_pct:
            key = "waked-mast/seen" if each.evidence == "seen" else "waked-mast/expected"
        else:
            key = "waked-mast/unclear" if each.evidence == "unclear" else "unwaked-mast"
        since = _period(each)
        kinds.setdefault((key, since), []).append(each)
    for (key, since), alike in kinds.items():
        size_pct = sum(each.removed_pct or each.modelled_pct for each in alike)
        is_large = size_pct >= _LARGE_WAKE_PCT and key != "unwaked-mast"
        which = _named([name for each in alike for name in each.turbine_ids]) + since
        yield limitation(key, CAUTION if is_large else NOTE, neighbours=which, size=pct(size_pct))
    for each in found:
        which = _named(each.turbine_ids)
        if each.is_against_dates:
            when = _period(each) or " throughout the campaign"
            yield limitation("waked-mast/dates", neighbours=which, when=when.strip())
        if each.fitted_hub_height_m:
            yield limitation(
                "waked-mast/height", neighbours=which, height=num(each.fitted_hub_height_m)
            )
        if each.strength >= _DEEP_STRENGTH:
            yield limitation("waked-mast/deep", neighbours=which, factor=num(each.strength, 1))


def check_dip(dip: Dip | None) -> Iterator[Limitation]:
    """Warn of a dip that the corrected record still has in the direction of a turbine."""
    if dip:
        yield limitation(
            "dip-towards-turbines",
            severity_for(dip.mean_pct, 0, _SERIOUS_DIP_PCT),
            direction=num(dip.direction_deg),
            turbines=_named(dip.turbine_ids),
            depth=pct(dip.depth_pct, 0),
            size=pct(dip.mean_pct),
        )


def _named(ids: Sequence[str]) -> str:
    names = listed(ids if len(ids) <= 4 else [*ids[:3], f"{len(ids) - 3} more"])
    return f"{count(len(ids), 'nearby turbine')} ({names})"


def _period(wake: WakeAtMast) -> str:
    """Word when a wake is in the record, with a space in front. Throughout needs no words."""
    limits = (("from", wake.since), ("until", wake.until))
    words = "".join(f" {word} {month(day)}" for word, day in limits if day)
    return f" except{words}" if wake.is_pause else words
