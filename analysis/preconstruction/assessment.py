"""The details of a pre-construction estimate from a mast, as its report shows them."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from windyield.analysis.farm.dips import Dip
from windyield.analysis.farm.wake_evidence import Verdict
from windyield.analysis.mcp.registry import METHODS
from windyield.analysis.mcp.results import McpResult
from windyield.analysis.power_curve import HOURS_PER_YEAR, PowerCurve
from windyield.analysis.preconstruction.energy import GrossEnergy, ShearExtrapolation
from windyield.analysis.qc.summary import ChannelFlags, flags_present
from windyield.analysis.sensors.results import VaneComparison
from windyield.analysis.wind.density import AirDensity
from windyield.analysis.wind.filling import Fill
from windyield.analysis.wind.statistics import WindStatistics

DensitySource = Literal["given", "measured", "part of a year", "elevation", "sea level"]


@dataclass(frozen=True)
class MastSummary:
    """The measuring station: its kind, its distance from the site, and the state of its sensors."""

    station: str
    # As in the view `stations`: mast, lidar, weather, reanalysis or series.
    kind: str
    # Whether a second anemometer at that height agrees, through most of the campaign.
    is_paired: bool
    # To the site; None where the station's position is not known.
    distance_km: float | None
    sensors: tuple[ChannelFlags, ...]
    fills: tuple[Fill, ...]

    @property
    def flags(self) -> list[str]:
        """The quality flags that occur on any of its sensors."""
        return flags_present(self.sensors)


@dataclass(frozen=True)
class CrossCheck:
    """The screening estimate of one turbine's gross energy, with its 90% interval."""

    model: str
    atlas_speed_ms: float
    energy_kwh: float
    low_kwh: float
    high_kwh: float
    # This report's energy of a turbine after the losses that the fleet's meters have suffered.
    comparable_kwh: float

    @property
    def difference_pct(self) -> float:
        """By how many % this report's figure exceeds the screening's."""
        return 100 * (self.comparable_kwh / self.energy_kwh - 1)


@dataclass(frozen=True, kw_only=True)
class WakeAtMast:
    """What was done about the wakes of one group of neighbours in the mast's record."""

    turbine_ids: tuple[str, ...]
    evidence: Verdict
    # Where the record shows that the wake began during the campaign.
    since: date | None
    # In % of the main cup's mean speed: the model's wake, and what was added back.
    modelled_pct: float
    removed_pct: float
    uncertainty_pct: float
    # Where it shows that the wake ended. With `is_pause`, it is absent between the two dates.
    until: date | None = None
    is_pause: bool = False
    # The wake that was taken out, over the model's.
    strength: float = 0
    # Where the record went before the table of turbines.
    is_against_dates: bool = False
    fitted_hub_height_m: float | None = None


@dataclass(frozen=True, kw_only=True)
class MastAssessment:
    """Each step from the mast's records to one turbine's gross energy."""

    mast: MastSummary
    wind: WindStatistics
    long_term: McpResult
    lift: ShearExtrapolation
    air_density: AirDensity
    density_source: DensitySource
    power_curve: PowerCurve
    turbine: GrossEnergy
    cross_check: CrossCheck | None
    # How far the density lies above the standard atmosphere's, if that is more than weather does.
    odd_density_pct: float = 0
    vanes: VaneComparison = field(default_factory=VaneComparison)
    wakes_at_mast: tuple[WakeAtMast, ...] = ()
    # What the corrected record still lacks in the direction of a turbine.
    dip: Dip | None = None

    @property
    def campaign_months(self) -> float:
        """The months for which the mast and the best reference both have data."""
        return self.long_term.concurrent_periods / (HOURS_PER_YEAR / 12)

    @property
    def removed_wakes_pct(self) -> float:
        """By how many % the removal of the neighbours' wakes raised the measured mean speed."""
        return sum(each.removed_pct for each in self.wakes_at_mast)

    @property
    def method_summaries(self) -> dict[str, str]:
        """One sentence on each MCP method, by name."""
        return {name: method.summary for name, method in METHODS.items()}


# The names under which they were released.
Assessment, Mast = MastAssessment, MastSummary
