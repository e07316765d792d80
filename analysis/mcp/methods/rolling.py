"""Least squares in 360 windows, one a degree and each as wide as a sector (Svensson 2012)."""

from dataclasses import replace
from functools import cache

import numpy as np

from windyield.analysis.arrays import Floats, divide
from windyield.analysis.directions import NO_SECTOR, sector_centres_deg, sector_of
from windyield.analysis.mcp.campaigns import Campaigns, with_all_sector_fallback
from windyield.analysis.mcp.methods import linear
from windyield.analysis.mcp.pair import moment_terms
from windyield.analysis.mcp.prediction import Prediction, lines_through_means

_DEGREES = 360


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by a least-squares line for each degree of direction."""
    if campaigns.sectors == 1:
        return linear.predict(campaigns)
    pair = campaigns.pair
    by_degree = pair.remember(
        "by degree",
        lambda: pair.monthly(
            pair.reference.columns(_DEGREES), _DEGREES + 1, moment_terms(pair.x, pair.y)
        ),
    )
    windows = campaigns.total(by_degree) @ _windows(campaigns.sectors)
    sums = with_all_sector_fallback(windows, campaigns.overall.sums)
    fit = lines_through_means(campaigns, sums, divide(sums.covariance, sums.variance_x), _DEGREES)
    centres = np.append(sector_of(sector_centres_deg(campaigns.sectors), _DEGREES), NO_SECTOR)
    return replace(
        fit,
        parameters={name: values[:, centres] for name, values in fit.parameters.items()},
        borrowed=sums.borrowed[:, centres],
    )


@cache
def _windows(sectors: int) -> Floats:
    """Return a matrix by degree and window, with 1 where the degree lies in the window."""
    degrees = sector_centres_deg(_DEGREES)
    return np.pad(sector_of(degrees[:, None] - degrees, sectors) == 0, (0, 1)).astype(np.float64)
