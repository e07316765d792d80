"""What real fleets show of degradation and breakdowns, for a site that cannot show its own."""

import math
from dataclasses import dataclass

from windyield.analysis.site.terms import make_term
from windyield.analysis.site.uncertainty import Term
from windyield.common.wording import count, pct, signed


@dataclass(frozen=True)
class FleetExperience:
    """Typical degradation and breakdowns. docs/methods/energy.md gives the basis of each."""

    # The yearly change of output at equal wind.
    rate_pct: float = -0.5
    rate_sd_pct: float = 0.6
    # How far an asset and its reference wander apart in a year, which hides a trend.
    wander_pct: float = 2.5
    # Of one year's energy: breakdowns that strike turbines singly, and those that stop them all.
    turbine_sd_pct: float = 5.0
    plant_sd_pct: float = 1.0

    def breakdowns_sd_pct(self, turbines: int) -> float:
        """Return the uncertainty that breakdowns add to one year's energy of so many turbines."""
        return math.hypot(self.turbine_sd_pct / math.sqrt(turbines), self.plant_sd_pct)


EXPERIENCE = FleetExperience()


def new_site_terms(turbines: int, rate_pct: float) -> tuple[Term, Term]:
    """Return the uncertainties of breakdowns and degradation, for turbines with no record.

    The gross energy describes the first year, so that of degradation starts at zero.
    """
    sd_pct, growth_pct = EXPERIENCE.breakdowns_sd_pct(turbines), EXPERIENCE.rate_sd_pct
    spread = f"How a year's stops vary in real fleets, for {count(turbines, 'turbine')}."
    rate = f"{signed(rate_pct, 2)}% ± {pct(growth_pct, 2)} a year after the first."
    return (
        make_term("breakdowns", sd_pct, "generic", spread),
        make_term(
            "degradation",
            0,
            "generic",
            rate,
            growth_pct=growth_pct,
        ),
    )
