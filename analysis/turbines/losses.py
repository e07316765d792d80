"""The losses of a screening."""

from windyield.analysis.site.losses import Loss
from windyield.analysis.turbines.models import YieldModel
from windyield.common.wording import num, pct


def screening_losses(model: YieldModel, icing_loss_pct: float | None) -> list[Loss]:
    """List the losses that the fleet's data gives, and those already in the gross energy.

    The fleet's gross energy is metered energy with only downtime and icing put back, so it includes
    the other losses. `icing_loss_pct` is None where icing is not estimated.
    """
    losses = [
        Loss("wake", 0.0, "included", "The fleet's average wakes; a large farm has more."),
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
