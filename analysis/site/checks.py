"""Find the limitations that any kind of site can have."""

import math
from collections.abc import Iterator, Sequence

from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation, limitation
from windyield.analysis.site.assumptions import SiteAssumptions
from windyield.analysis.site.losses import Loss, total_loss_pct
from windyield.analysis.site.result import SiteEstimate
from windyield.analysis.site.uncertainty import Horizon
from windyield.common.wording import count, listed, num, pct

_NORMAL_UP_TO_PCT = 30
_LEAST_DEGRADATION_PCT = 0.03
_PLAUSIBLE_CAPACITY_FACTOR_PCT = (5, 65)
# The best turbines at sea give about 2,200 kWh a year for each m² of rotor.
_MOST_KWH_M2 = 3500


def check_energy(one_year: Horizon, capacity_factor_pct: float | None) -> Iterator[Limitation]:
    """Warn of an implausible capacity factor, or an uncertainty too large for a normal curve."""
    low_pct, high_pct = _PLAUSIBLE_CAPACITY_FACTOR_PCT
    if capacity_factor_pct is not None and not low_pct <= capacity_factor_pct <= high_pct:
        yield limitation("implausible-energy", factor=pct(capacity_factor_pct))
    if one_year.sigma_pct > _NORMAL_UP_TO_PCT:
        yield limitation("large-uncertainty", sigma=pct(one_year.sigma_pct, 0))


def check_rotors(site: SiteAssumptions, estimate: SiteEstimate) -> Iterator[Limitation]:
    """Warn of more energy than the site's rotors could take from any wind."""
    if not (site.turbines and site.rotor_diameter_m):
        return
    energy_kwh_m2 = estimate.gross_kwh / (site.turbines * math.pi * site.rotor_diameter_m**2 / 4)
    if energy_kwh_m2 > _MOST_KWH_M2:
        # A plant's meter needs no count of turbines, so the default of one may be all that is off.
        severity = NOTE if estimate.kind == "operating" and site.turbines == 1 else SERIOUS
        rotors = f"{count(site.turbines, 'rotor')} of {site.rotor_diameter_m:g} m"
        yield limitation("beyond-physics/rotor", severity, energy=num(energy_kwh_m2), rotors=rotors)


def check_losses(losses: Sequence[Loss], turbines: int) -> Iterator[Limitation]:
    """Warn of the losses that are left out, and of those that are generic."""
    if left_out := [loss.label for loss in losses if loss.basis == "not considered"]:
        severity = SERIOUS if "wake" in left_out and turbines > 1 else CAUTION
        yield limitation("losses-not-considered", severity, losses=listed(left_out))
    if generic := [loss for loss in losses if loss.basis == "generic" and loss.loss_pct]:
        size_pct, names = total_loss_pct(generic), listed(loss.label for loss in generic)
        severity = CAUTION if size_pct >= 2 else NOTE
        yield limitation("generic-losses", severity, size=pct(size_pct), losses=names)


def check_degradation(given_pct: float | None) -> Iterator[Limitation]:
    """Warn of a yearly degradation so small that it may have been typed as a fraction."""
    if given_pct and given_pct < _LEAST_DEGRADATION_PCT:
        yield limitation("fractions/degradation", rate=f"{given_pct:g}")
