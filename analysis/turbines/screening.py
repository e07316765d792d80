"""The result of a screening."""

from dataclasses import dataclass, field

from windyield.analysis.limitations import Limitation
from windyield.analysis.turbines.adjustment import Adjustment, Neighbour
from windyield.analysis.turbines.models import YieldModel
from windyield.analysis.turbines.scores import ModelName
from windyield.common.result import Result


@dataclass(frozen=True)
class Square:
    """The Vindstat square that a point lies in."""

    square_id: str
    suitable: bool
    reason: str | None
    ground_min_m: float | None
    ground_max_m: float | None
    speed_span_ms: float | None


@dataclass(frozen=True, kw_only=True)
class Place:
    """The atlas's wind and ground at a point.

    `speed_ms` is at the hub. `own_cell` is false if the values are those of a nearby cell.
    """

    latitude: float
    longitude: float
    speed_ms: float
    heights_m: list[float]
    speeds_ms: list[float]
    own_cell: bool
    cell_size_m: float
    ground_m: float | None
    icing_loss_pct: float
    square: Square | None
    # Elsewhere the icing table does not hold, and `icing_loss_pct` is 0.
    in_sweden: bool = True

    @property
    def cell_size_km(self) -> float:
        """The width of the atlas cell."""
        return self.cell_size_m / 1000


@dataclass(frozen=True, kw_only=True)
class RankedSquare:
    """A map square in a ranking, with its gross annual energy per m² of rotor."""

    square_id: str
    latitude: float
    longitude: float
    ground_mean_m: float | None
    speed_ms: float
    gaep_kwh_m2: float
    low_kwh_m2: float
    high_kwh_m2: float
    icing_loss_pct: float
    after_icing_kwh_m2: float


@dataclass(frozen=True, repr=False)
class Screening(Result):
    """One turbine's gross annual energy, with its 90% prediction interval.

    The energies in kWh need a rotor diameter. With `squares`, the figures are the best square's.
    The `neighbours` model's energy is free of wakes, and its `adjustment` says how it came about.
    """

    model: ModelName
    speed_ms: float
    gaep_kwh_m2: float
    low_kwh_m2: float
    high_kwh_m2: float
    gaep_kwh: float | None
    low_kwh: float | None
    high_kwh: float | None
    hub_height_m: float | None
    rotor_diameter_m: float | None
    rated_kw: float | None
    place: Place | None
    squares: tuple[RankedSquare, ...]
    warnings: tuple[str, ...]
    limitations: tuple[Limitation, ...]
    yield_model: YieldModel = field(repr=False)
    adjustment: Adjustment | None = None


@dataclass(frozen=True)
class ModelEstimate:
    """One model's estimate for the site, with its 90% interval and its errors in the fleet."""

    model: ModelName
    gaep_kwh_m2: float
    low_kwh_m2: float
    high_kwh_m2: float
    cv_rmse_kwh_m2: float | None
    # The mean absolute error in the test on the fleet's later farms.
    test_error_pct: float | None = None


@dataclass(frozen=True)
class ScreeningDetails:
    """What a screening report shows: the screening, every model's estimate and the neighbours."""

    screening: Screening
    models: tuple[ModelEstimate, ...]
    neighbours: tuple[Neighbour, ...]
    # By how much the site's gross energy is raised, for losses that are given and already borne.
    put_back_pct: float = 0
