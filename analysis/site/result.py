"""What a kind of assessment finds, and the site result that is made of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from windyield.analysis.farm.results import TurbineEnergy, Wakes
from windyield.analysis.input_files import InputFile
from windyield.analysis.limitations import Limitation
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.uncertainty import Basis, ExpectedYear, Horizon, Term
from windyield.common.result import Result

Kind = Literal["screening", "pre-construction", "operating"]


@dataclass(frozen=True)
class SiteEstimate:
    """Energy and power are those of the whole site. `findings` are sentences for page one."""

    gross_kwh: float
    losses: Sequence[Loss]
    terms: Sequence[Term]
    rated_kw: float | None
    findings: Sequence[str]
    limitations: Sequence[Limitation]
    inputs: Sequence[InputFile]
    details: Any
    # The yearly change of output, where a record shows it. `terms` then allow for its doubt.
    rate_pct: float | None = None
    # With a layout. Each turbine's net energy is after wakes alone.
    wakes: Wakes | None = None
    per_turbine: Sequence[TurbineEnergy] = ()


@dataclass(frozen=True, repr=False)
class SiteResult(Result):
    """Energies are the whole site's, in a first year of mean wind. `site` holds its settings."""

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
