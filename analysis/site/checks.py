"""Finds the limitations that any kind of site can have."""

from collections.abc import Iterator, Sequence

from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation, limitation
from windyield.analysis.site.losses import Loss, total_loss_pct
from windyield.analysis.site.uncertainty import Horizon
from windyield.common.wording import listed, pct

_NORMAL_UP_TO_PCT = 30
_LEAST_DEGRADATION_PCT = 0.03
_PLAUSIBLE_CAPACITY_FACTOR_PCT = (5, 65)


def check_energy(one_year: Horizon, capacity_factor_pct: float | None) -> Iterator[Limitation]:
    low_pct, high_pct = _PLAUSIBLE_CAPACITY_FACTOR_PCT
    if capacity_factor_pct is not None and not low_pct <= capacity_factor_pct <= high_pct:
        yield limitation("implausible-energy", factor=pct(capacity_factor_pct))
    if one_year.sigma_pct > _NORMAL_UP_TO_PCT:
        yield limitation("large-uncertainty", sigma=pct(one_year.sigma_pct, 0))


def check_losses(losses: Sequence[Loss], turbines: int) -> Iterator[Limitation]:
    if left_out := [loss.label for loss in losses if loss.basis == "not considered"]:
        severity = SERIOUS if "wake" in left_out and turbines > 1 else CAUTION
        yield limitation("losses-not-considered", severity, losses=listed(left_out))
    if generic := [loss for loss in losses if loss.basis == "generic" and loss.loss_pct]:
        size_pct, names = total_loss_pct(generic), listed(loss.label for loss in generic)
        severity = CAUTION if size_pct >= 2 else NOTE
        yield limitation("generic-losses", severity, size=pct(size_pct), losses=names)


def check_degradation(given_pct: float | None) -> Iterator[Limitation]:
    if given_pct and given_pct < _LEAST_DEGRADATION_PCT:
        yield limitation("fractions/degradation", rate=f"{given_pct:g}")
