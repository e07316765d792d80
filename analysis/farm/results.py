"""What a layout adds to a site's result."""

from dataclasses import dataclass, field

from windyield.analysis.farm.layout import Turbine


@dataclass(frozen=True)
class TurbineEnergy:
    """`net_kwh` is after all of the site's losses."""

    turbine_id: str
    gross_kwh: float
    net_kwh: float
    internal_wake_pct: float = 0
    external_wake_pct: float = 0
    # Of the free wind at its hub.
    mean_ms: float = 0
    speed_ratio: float = 1
    ratio_source: str = "none"
    latitude: float = 0
    longitude: float = 0
    hub_height_m: float = 0
    rotor_diameter_m: float = 0
    rated_kw: float = 0
    power_curve: str = ""


@dataclass(frozen=True)
class ModelLoss:
    """The external loss is a share of what the internal one leaves."""

    model: str
    label: str
    internal_pct: float
    external_pct: float
    total_pct: float


@dataclass(frozen=True)
class DirectionLoss:
    centre_deg: float
    gross_kwh: float
    internal_pct: float
    total_pct: float


@dataclass(frozen=True)
class Wakes:
    """The losses of the chosen model, with every model beside it."""

    model: str
    label: str
    is_default: bool
    internal_pct: float
    external_pct: float
    total_pct: float
    models: tuple[ModelLoss, ...]
    by_direction: tuple[DirectionLoss, ...]
    wake_decay: float
    # At 8 m/s, where most of the loss arises.
    turbulence_pct: float
    turbulence_basis: str
    # The curves that have no thrust of their own.
    generic_thrust: tuple[str, ...]
    neighbour_turbines: int
    turbines: tuple[Turbine, ...] = field(repr=False)
    neighbours: tuple[Turbine, ...] = field(repr=False)
