"""SpeedSort: a line through the separately sorted speeds, bent to the origin below a cut-off."""

import numpy as np

from windyield.analysis.arrays import Floats, Ints, divide
from windyield.analysis.mcp.campaigns import Campaigns, with_all_sector_fallback
from windyield.analysis.mcp.pair import moment_terms
from windyield.analysis.mcp.prediction import Prediction, apply_transfer

_HIGHEST_CUT_OFF_MS = 4.0


def predict(campaigns: Campaigns) -> Prediction:
    """Predict the long term by a line through the sorted speeds of each sector."""
    pair, cells, width = campaigns.pair, campaigns.cells(), campaigns.sectors + 1
    cut_off = min(_HIGHEST_CUT_OFF_MS, float(cells.speeds_ms @ cells.shares) / 2)
    columns = pair.reference.columns(campaigns.sectors)
    by_sector, overall = [], []
    for campaign in range(len(campaigns.months)):
        rows = campaigns.rows(campaign)
        x, y = pair.x[rows], pair.y[rows]
        inside = (columns[rows] == column for column in range(width))
        by_sector.append([_sorted_sums(x[one], y[one], cut_off) for one in inside])
        overall.append(_sorted_sums(x, y, cut_off))
    sums = with_all_sector_fallback(np.moveaxis(np.array(by_sector), 2, 0), np.array(overall).T)
    slope = divide(sums.covariance, sums.variance_x)
    offset = sums.mean_y - slope * sums.mean_x

    def dog_leg(speeds: Floats, sector: Ints) -> Floats:
        share_of_offset = np.minimum(divide(speeds, np.asarray(cut_off)), 1)
        return slope[:, sector] * speeds + offset[:, sector] * share_of_offset

    return apply_transfer(campaigns, dog_leg, sums.borrowed, {"slope": slope, "offset": offset})


def _sorted_sums(x: Floats, y: Floats, cut_off_ms: float) -> list[float]:
    """Return the sums of `Moments` for the separately sorted speeds above the cut-off."""
    x, y = np.sort(x), np.sort(y)
    first = np.searchsorted(x, cut_off_ms, side="right")
    terms = moment_terms(x[first:], y[first:])
    return [float(len(x) - first if term is None else term.sum()) for term in terms]
