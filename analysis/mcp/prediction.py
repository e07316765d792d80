"""What every method returns, and the two usual ways to make it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints
from windyield.analysis.mcp.campaigns import Campaigns, SectorSums
from windyield.analysis.timeline import index_power

# Reference speeds and their sectors in, site speeds by campaign and point out.
Transfer = Callable[[Floats, Ints], Floats]


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """A method's long-term wind at the site.

    Arrays have one row a campaign. NaN means that the campaign allows no fit.
    """

    mean_ms: Floats
    # The long-term mean of P(u), in m²/s².
    power: Floats
    # Makes one campaign's site speed for every row of the timeline.
    series: Callable[[int], Floats]
    # By campaign and sector, with the all-sector fit last.
    parameters: Mapping[str, Floats] = field(default_factory=dict)
    borrowed: Bools | None = None
    # Given by methods that use several references: by campaign and reference, and by campaign
    # and week the summed residuals.
    weights: Floats | None = None
    weekly_residuals_ms: Floats | None = None
    # The best guess for each row, where `series` departs from it to keep the site's distribution.
    expected: Callable[[int], Floats] | None = None


def apply_transfer(
    campaigns: Campaigns,
    transfer: Transfer,
    borrowed: Bools,
    parameters: Mapping[str, Floats],
    sectors: int | None = None,
) -> Prediction:
    """Predict by applying a transfer function to the binned long term. Speeds stop at zero."""
    sectors = sectors or campaigns.sectors
    # `series` must not hold the campaigns, which remember it: their arrays would outlive them.
    cells, pair = campaigns.cells(sectors), campaigns.pair
    speeds = np.maximum(transfer(cells.speeds_ms, cells.sectors), 0)

    def series(campaign: int) -> Floats:
        known = pair.reference.wind.known
        site = transfer(np.where(known, pair.x, 0), pair.reference.sectors(sectors))[campaign]
        return np.where(known, np.maximum(site, 0), np.nan)

    return Prediction(
        mean_ms=speeds @ cells.shares,
        power=index_power(speeds) @ cells.shares,
        series=series,
        parameters=parameters,
        borrowed=borrowed,
    )


def lines_through_means(
    campaigns: Campaigns, sums: SectorSums, slope: Floats, sectors: int | None = None
) -> Prediction:
    """Predict with a straight line in each sector, of this slope, through the two means."""
    offset = sums.mean_y - slope * sums.mean_x
    return apply_transfer(
        campaigns,
        lambda speeds, sector: slope[:, sector] * speeds + offset[:, sector],
        sums.borrowed,
        {"slope": slope, "offset": offset},
        sectors,
    )
