"""What the user has said about a site, as the estimates need it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from windyield.analysis.terrain.site import SiteTerrain


@dataclass(frozen=True, kw_only=True)
class SiteAssumptions:
    """The figures that any kind of site may give. None means that the user gave none."""

    turbines: int | None = None
    # Of one turbine.
    rated_kw: float | None = None
    rotor_diameter_m: float | None = None
    # By category. An empty table asks for no losses, and None for the generic ones.
    losses_pct: Mapping[str, float] | None = None
    uncertainty_pct: Mapping[str, float] = field(default_factory=dict)
    degradation_pct_per_year: float | None = None

    def gives_loss(self, category: str) -> bool:
        """Return whether the user's table of losses has this category."""
        return category in (self.losses_pct or {})


@dataclass(frozen=True, kw_only=True)
class PlannedSite(SiteAssumptions):
    """A site that has no meter yet. With a layout, its place and sizes are the turbines' means."""

    turbines: int
    rotor_diameter_m: float
    hub_height_m: float
    latitude: float
    longitude: float
    elevation_m: float | None = None
    offshore: bool = False
    shear_exponent: float | None = None
    displacement_m: float = 0
    air_density_kg_m3: float | None = None
    turbulence_pct: float | None = None
    wake_model: str | None = None
    wake_decay: float | None = None
    terrain: SiteTerrain | None = None
    # A kind of estimate that cannot use one of these settings says so.
    has_layout: bool = False
    has_power_curve: bool = False
    has_references: bool = False
    limits_long_term: bool = False
