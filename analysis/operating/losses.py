"""The loss table of an operating asset."""

from typing import Literal

from windyield.analysis.operating.degradation import remaining_share
from windyield.analysis.operating.model import AssetModel
from windyield.analysis.operating.results import DriftResult
from windyield.analysis.site.fleet_experience import EXPERIENCE
from windyield.analysis.site.losses import GENERIC, Loss
from windyield.common.wording import pct

GENERIC_ELECTRICAL_PCT = GENERIC["electrical"][0]


def blend_basis(default_weight: float) -> Literal["calculated", "generic"]:
    """Return the basis of a blend of the record and a default: that of the heavier of the two."""
    return "generic" if default_weight > 0.5 else "calculated"


def degradation_basis(degradation: DriftResult) -> Literal["calculated", "generic"]:
    """Return whether the degradation rate rests more on the record or on the fleets' rate."""
    return blend_basis((degradation.rate_sd_pct / EXPERIENCE.rate_sd_pct) ** 2)


def list_losses(model: AssetModel, degradation: DriftResult) -> tuple[Loss, ...]:
    """Return the asset's losses by category.

    The model's shares of gross energy add up, whereas listed losses compound. Each is restated as
    a share of what the earlier ones leave, so that the total is the same.
    """
    shares = model.losses
    stopped = shares.downtime + shares.unreported
    source = model.record.estimated_from
    downtime = (
        f"Downtime, as reported or estimated from {source}," if source else "Reported downtime"
    )
    stops = (
        f"{downtime} {pct(100 * shares.downtime)}, and unexplained shortfalls "
        f"{pct(100 * shares.unreported)}, weighted by energy."
    )
    ageing = (
        f"Degradation of {pct(abs(degradation.rate_pct), 2)} a year, from the middle of the record "
        "to the year after it. Later years lose more."
    )
    return (
        Loss("wake", 0.0, "included", "The meter shows the wakes of the neighbours so far."),
        Loss("availability", 100 * stopped, "calculated", stops),
        _electrical_loss(model.record.scada_share),
        Loss(
            "turbine_performance",
            100 - 100 * remaining_share(degradation),
            degradation_basis(degradation),
            ageing,
        ),
        _optional_loss(
            "environmental",
            shares.icing / (1 - stopped),
            "Icing by ground level and latitude. It was added to the gross figure, so it does "
            "not move the P50.",
        ),
        _optional_loss(
            "curtailment",
            shares.curtailment / (1 - stopped - shares.icing),
            "Metered in the last twelve months, and weighted by energy."
            if model.curtailment.sd
            else "Metered, and weighted by energy.",
        ),
    )


def _electrical_loss(scada_share: float) -> Loss:
    """Return the loss between the meter and the grid, which only the turbines' own power has."""
    if not scada_share:
        return Loss("electrical", 0.0, "included", "As far as the meter; none beyond it.")
    note = "Transformers, cables and the site's own consumption, which the turbines do not measure."
    return Loss("electrical", GENERIC_ELECTRICAL_PCT * scada_share, "generic", note)


def _optional_loss(category: str, share: float, note: str) -> Loss:
    """Return a calculated loss, or mark the category as included if none is reported."""
    if share:
        return Loss(category, 100 * share, "calculated", note)
    return Loss(
        category, 0.0, "included", "None is reported apart; the meter shows what there was."
    )
