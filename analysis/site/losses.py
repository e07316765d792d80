"""The losses between gross and net energy: which figure counts, and how they compound."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from windyield.analysis.limitations import Limitation, limitation
from windyield.common.wording import pct

# "included" is a loss that the gross figure has already suffered, as a meter has its wakes.
LossBasis = Literal["calculated", "given", "generic", "included", "not considered"]

# Round planning figures for an onshore project, and what each stands for.
GENERIC = {
    "wake": (6.0, "A small wind farm with ordinary spacing; no layout was modelled."),
    "availability": (3.5, "Stops of the turbines, the site's own plant and the grid."),
    "electrical": (2.0, "Transformers, cables and the site's own consumption."),
    "turbine_performance": (2.0, "Output below the power curve, and restarts after storms."),
    "environmental": (1.0, "Dirty and worn blades in a mild climate; no severe icing."),
    "curtailment": (0.0, "No limit for grid, noise, shadow or wildlife is assumed."),
}


@dataclass(frozen=True)
class Loss:
    """One category's loss, in % of the energy that the other losses leave."""

    category: str
    loss_pct: float
    basis: LossBasis
    note: str = ""

    @property
    def label(self) -> str:
        """The category, in words."""
        return self.category.replace("_", " ")


def site_losses(
    given_pct: Mapping[str, float] | None, known: Sequence[Loss] = (), turbines: int = 1
) -> tuple[Loss, ...]:
    """Choose each category's loss: as given, else as known from the data, else generic.

    Generic figures never fill the gaps of a table that the user wrote.
    """
    losses = {category: Loss(category, 0.0, "not considered") for category in GENERIC}
    if given_pct is None:
        losses = {name: Loss(name, size, "generic", note) for name, (size, note) in GENERIC.items()}
        if turbines == 1:
            losses["wake"] = Loss("wake", 0.0, "generic", "One turbine, with no neighbour assumed.")
    for category in dict.fromkeys(loss.category for loss in known):
        losses[category] = _combined([loss for loss in known if loss.category == category])
    for category, loss_pct in (given_pct or {}).items():
        losses[category] = Loss(category, loss_pct, "given", _replaced(losses.get(category)))
    return tuple(losses.values())


def metered_losses(
    given_pct: Mapping[str, float], metered: Sequence[Loss]
) -> tuple[tuple[Loss, ...], list[Limitation]]:
    """Combine the user's losses with those that a meter shows, and warn of any that are overruled.

    The record is the floor: a given loss adds to it or exceeds it, and never undoes it.
    """
    losses, overruled = [], []
    for own in metered:
        given = Loss(own.category, given_pct.get(own.category, 0), "given", _replaced(own))
        if own.category not in given_pct:
            losses.append(own)
        elif own.category == "environmental":
            # The icing here was never measured: it was added to the gross figure, to be taken off.
            note = "On top of the icing that the meter has already suffered."
            losses.append(Loss(own.category, total_loss_pct([own, given]), "given", note))
        elif own.category == "electrical":
            # No record shows it, so there is no floor.
            losses.append(given)
        elif given.loss_pct >= round(own.loss_pct, 1):
            losses.append(replace(given, loss_pct=max(given.loss_pct, own.loss_pct)))
        else:
            losses.append(own)
            sizes = {"given": pct(given.loss_pct), "calculated": pct(own.loss_pct)}
            overruled.append(limitation("loss-below-record", category=own.label, **sizes))
    others = given_pct.keys() - {own.category for own in metered}
    return (*losses, *(Loss(name, given_pct[name], "given") for name in sorted(others))), overruled


def _combined(parts: Sequence[Loss]) -> Loss:
    """Compound several losses of one category. The largest gives the basis."""
    largest = max(parts, key=lambda loss: loss.loss_pct)
    if len(parts) == 1:
        return largest
    note = " ".join(loss.note for loss in parts)
    return Loss(largest.category, total_loss_pct(parts), largest.basis, note)


def _replaced(loss: Loss | None) -> str:
    """Say what a given loss does to the one that was known."""
    if loss is None:
        return ""
    if loss.basis == "calculated":
        return f"In place of the calculated {loss.loss_pct:.1f}%."
    return "On top of what the gross figure already bears." if loss.basis == "included" else ""


def net_of(gross_kwh: float, losses: Iterable[Loss]) -> float:
    """Return the net energy. Losses compound: each takes its share of what the others leave."""
    return gross_kwh * math.prod(1 - loss.loss_pct / 100 for loss in losses)


def total_loss_pct(losses: Iterable[Loss]) -> float:
    """Return the compound total of the losses."""
    return 100 - net_of(100, losses)


def waterfall(gross_kwh: float, losses: Iterable[Loss]) -> list[tuple[Loss, float, float]]:
    """List each loss in turn, with the energy that it takes and the energy that is left."""
    steps, left_kwh = [], gross_kwh
    for loss in losses:
        lost_kwh = left_kwh * loss.loss_pct / 100
        left_kwh -= lost_kwh
        steps.append((loss, lost_kwh, left_kwh))
    return steps
