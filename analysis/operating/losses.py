"""The losses of a fitted asset, each with its category and basis."""

from typing import Literal

from windyield.analysis.operating.degradation import kept_share
from windyield.analysis.operating.model import AssetModel
from windyield.analysis.operating.results import DriftResult
from windyield.analysis.site.fleet_experience import EXPERIENCE
from windyield.analysis.site.losses import Loss
from windyield.common.wording import pct


def blend_basis(default_share: float) -> Literal["calculated", "generic"]:
    """A blend of the record and a default is named after the one that weighs more."""
    return "generic" if default_share > 0.5 else "calculated"


def degradation_basis(degradation: DriftResult) -> Literal["calculated", "generic"]:
    return blend_basis((degradation.rate_sd_pct / EXPERIENCE.rate_sd_pct) ** 2)


def losses_of(model: AssetModel, degradation: DriftResult) -> tuple[Loss, ...]:
    """The shares of gross energy, restated so that they compound to the same total."""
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
        Loss("electrical", 0.0, "included", "As far as the meter; none beyond it."),
        Loss(
            "turbine_performance",
            100 - 100 * kept_share(degradation),
            degradation_basis(degradation),
            ageing,
        ),
        _if_any(
            "environmental",
            shares.icing / (1 - stopped),
            "Icing by ground level and latitude. It was added to the gross figure, so it does "
            "not move the P50.",
        ),
        _if_any(
            "curtailment",
            shares.curtailment / (1 - stopped - shares.icing),
            "Metered, and weighted by energy.",
        ),
    )


def _if_any(category: str, share: float, note: str) -> Loss:
    if share:
        return Loss(category, 100 * share, "calculated", note)
    return Loss(
        category, 0.0, "included", "None is reported apart; the meter shows what there was."
    )
