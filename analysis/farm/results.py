"""The results that a layout adds to a site's: each turbine's energy, and the wake losses."""

from dataclasses import dataclass, field

from windyield.analysis.farm.layout import LayoutTurbine


@dataclass(frozen=True, kw_only=True)
class TurbineEnergy:
    """One turbine's yearly energy and wake losses, with its wind, position and size.

    In a site's result, `net_kwh` is after all of the site's losses.
    """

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
    # With an elevation map.
    ground_m: float | None = None
    air_density_kg_m3: float | None = None
    ruggedness_pct: float | None = None

    @property
    def wake_pct(self) -> float:
        """The internal and the external wake loss together."""
        return 100 - (100 - self.internal_wake_pct) * (100 - self.external_wake_pct) / 100


@dataclass(frozen=True)
class ModelLoss:
    """A farm's wake losses by one model. The external is a share of what the internal leaves."""

    model: str
    label: str
    internal_pct: float
    external_pct: float
    total_pct: float


@dataclass(frozen=True)
class DirectionLoss:
    """A farm's gross yearly energy and wake losses in one sector of wind direction."""

    centre_deg: float
    gross_kwh: float
    internal_pct: float
    total_pct: float


@dataclass(frozen=True, kw_only=True)
class Wakes:
    """A farm's wake losses by the chosen model, and by every model for comparison."""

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
    # The power curves that give no thrust, for which it is estimated.
    generic_thrust: tuple[str, ...]
    neighbour_turbines: int
    turbines: tuple[LayoutTurbine, ...] = field(repr=False)
    neighbours: tuple[LayoutTurbine, ...] = field(repr=False)
