"""The losses of a screening."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.results import Wakes
from windyield.analysis.site.losses import GENERIC, Loss, net_of, site_losses
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.neighbours.physics import with_physics
from windyield.analysis.turbines.neighbours.wake_index import (
    ASSUMED_SPACING,
    assumed_wake_index,
    wake_index,
    waked_share,
)
from windyield.common.wording import count, num, pct

FLEET_WAKES = Loss("wake", 0.0, "included", "The fleet's average wakes; a large farm has more.")


def screening_losses(
    model: YieldModel, icing_loss_pct: float | None, wake: Loss = FLEET_WAKES
) -> list[Loss]:
    """List the losses that the fleet's data gives, and those already in the gross energy.

    The fleet's gross energy is metered energy with only downtime and icing put back, so it includes
    the other losses, except a `wake` loss that is worked out. `icing_loss_pct` is None where icing
    is not estimated.
    """
    losses = [
        wake,
        Loss("electrical", 0.0, "included", "Up to the fleet's meters."),
        _performance_loss(model),
        Loss("environmental", 0.0, "included", "The fleet's average; icing is not estimated.")
        if icing_loss_pct is None
        else Loss(
            "environmental",
            icing_loss_pct,
            "calculated",
            "Icing, from a Swedish table by ground level and latitude.",
        ),
    ]
    if model.fleet and model.fleet.downtime_reported_pct:
        share = pct(model.fleet.downtime_reported_pct, 0)
        note = f"The fleet's mean downtime, which {share} of its months report."
        losses.append(Loss("availability", model.fleet.downtime_loss_pct, "calculated", note))
    elif model.fleet:
        note = "The fleet reports no downtime, so its stops remain in the gross figure."
        losses.append(Loss("availability", 0.0, "included", note))
    return losses


def layout_wake_loss(wakes: Wakes) -> Loss:
    """Return the wake loss of a layout."""
    others = (
        f" and of {count(wakes.neighbour_turbines, 'turbine')} nearby" if wakes.neighbours else ""
    )
    note = f"From the spacing of the site's turbines{others}, with wind from all directions alike."
    return Loss("wake", wakes.total_pct, "calculated", note)


def assumed_wake_loss(
    model: YieldModel, turbine: pl.DataFrame, turbines: int, others: pl.DataFrame
) -> Loss:
    """Return the wake loss of so many of one turbine in rows of ordinary spacing, among others."""
    index = assumed_wake_index(turbines) + wake_index(turbine, others)
    note = "No layout was given, so a spacing of {} by {} rotor diameters is assumed"
    note = note.format(*ASSUMED_SPACING) if turbines > 1 else "One turbine"
    nearby = count(len(others), "turbine") if len(others) else "no other turbine known"
    return Loss(
        "wake", wake_loss_pct(model, turbine, index), "generic", f"{note}, with {nearby} nearby."
    )


def wake_loss_pct(model: YieldModel, turbine: pl.DataFrame, index: Floats) -> float:
    """Return what one turbine loses to wakes with this index."""
    sensitivity = with_physics(turbine, [model.turbine.curve])["sensitivity"].to_numpy()
    return float(100 * (1 - waked_share(index, sensitivity, model.turbine.offshore).item()))


def without_double_counting(
    given_pct: Mapping[str, float] | None, known: Sequence[Loss], turbines: int, wake_pct: float
) -> tuple[tuple[Loss, ...], float]:
    """Return a site's losses, and the factor that puts back those of the meters that are given too.

    The meters are taken to have borne `wake_pct` of wakes, and the generic figure for any other
    loss. Only what a given one has beyond that lowers the P50, and a smaller one does not raise it.
    """
    usual_pct = {name: figures[0] for name, figures in GENERIC.items()} | {"wake": wake_pct}
    borne = {
        each.category: replace(each, loss_pct=min(given, usual_pct[each.category]))
        for each in known
        if each.basis == "included" and (given := (given_pct or {}).get(each.category))
    }
    note = "The fleet's meters are taken to have borne {}, which the gross figure has had put back."
    losses = tuple(
        replace(each, note=note.format(pct(borne[each.category].loss_pct)))
        if each.category in borne
        else each
        for each in site_losses(given_pct, known, turbines)
    )
    return losses, 1 / net_of(1, borne.values())


def _performance_loss(model: YieldModel) -> Loss:
    """Return the loss that removes the model's overestimate for turbines of this size.

    An underestimate is not corrected, because a screening should not err upwards.
    """
    bias = model.bias_for_size()
    if bias is None or bias.bias_pct < 0:
        note = "The fleet's real turbines, at their age."
        return Loss("turbine_performance", 0.0, "included", note)
    note = f"The shortfall against the model of {num(bias.turbines)} such turbines on land."
    return Loss("turbine_performance", 100 - 100 / (1 + bias.bias_pct / 100), "calculated", note)
