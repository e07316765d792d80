"""The estimate that each kind of site makes, and the site's result that follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.input_files import InputFile
from windyield.analysis.limitations import Limitation
from windyield.analysis.site.losses import Loss, net_of
from windyield.analysis.site.uncertainty import Basis, ExpectedYear, Horizon, Term
from windyield.analysis.terrain.results import TerrainEffects
from windyield.common.result import Result

Kind = Literal["screening", "pre-construction", "operating"]


@dataclass(frozen=True, kw_only=True)
class SiteEstimate:
    """A whole site's gross energy, losses and uncertainty terms, before the user's own terms."""

    kind: Kind
    gross_kwh: float
    losses: Sequence[Loss]
    terms: Sequence[Term]
    rated_kw: float | None = None
    # Sentences for page one.
    findings: Sequence[str] = ()
    limitations: Sequence[Limitation] = ()
    # The body of this kind's report.
    details: Any = None
    # The yearly change of output, where a record shows it. `terms` then hold its uncertainty.
    rate_pct: float | None = None
    # With a layout. Each turbine's net energy is after wakes alone.
    wakes: Wakes | None = None
    per_turbine: Sequence[TurbineEnergy] = ()
    # With an elevation map.
    terrain: TerrainEffects | None = None

    @property
    def p50_kwh(self) -> float:
        """The net energy of a first year of mean wind."""
        return net_of(self.gross_kwh, self.losses)

    @property
    def has_atlas_ratios(self) -> bool:
        """Whether an atlas gave any turbine's speed ratio, which makes it one of the inputs."""
        return any(each.ratio_source == "atlas" for each in self.per_turbine)


@dataclass(frozen=True, repr=False)
class SiteResult(Result):
    """A site's energy yield: its P50, exceedance levels, losses, uncertainty and limitations.

    Energies are the whole site's, in a first year of mean wind. `site` holds its settings.
    """

    site_id: str
    name: str
    kind: Kind
    gross_kwh: float
    loss_pct: float
    p50_kwh: float
    horizons: dict[int, Horizon]
    rated_kw: float | None
    capacity_factor_pct: float | None
    summary: tuple[str, ...]
    losses: tuple[Loss, ...]
    uncertainty: tuple[Term, ...]
    limitations: tuple[Limitation, ...]
    warnings: tuple[str, ...]
    site: dict[str, Any]
    inputs: tuple[InputFile, ...]
    details: Any
    degradation_pct_per_year: float = 0
    degradation_basis: Basis = "generic"
    by_year: tuple[ExpectedYear, ...] = ()
    # With a layout, in its order.
    wakes: Wakes | None = None
    per_turbine: tuple[TurbineEnergy, ...] = ()
    # With an elevation map.
    terrain: TerrainEffects | None = None
