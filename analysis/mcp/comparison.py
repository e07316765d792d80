"""Compare all methods on one campaign, by cross-validation over its months."""

from collections.abc import Sequence

import numpy as np

from windyield.analysis.arrays import Floats, divide
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.estimate import estimate
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS, Method
from windyield.analysis.mcp.results import MethodComparison
from windyield.analysis.timeline import within

_MIN_FOLDS, _MAX_FOLDS = 3, 24


def compare(best: Campaigns, joint: Campaigns) -> tuple[MethodComparison, ...]:
    """Run every method, and score each on months that it was not fitted to.

    `best` has the best reference, and `joint` all of them.
    """
    folds = {False: _folds(best), True: _folds(joint)}
    rows = []
    for method in METHODS.values():
        result = estimate(method, joint if method.joint else best)
        speed, energy = _rmse_pct(method, folds[method.joint])
        mean_ms, sigma_pct = result.prediction.mean_ms[0], result.uncertainty_pct[0]
        rows.append(
            MethodComparison(
                method.name, method.quantity, float(mean_ms), float(sigma_pct), speed, energy
            )
        )
    return tuple(rows)


def _folds(whole: Campaigns) -> list[Campaigns]:
    """Split the campaign into folds, each fitted to all but the months that it must predict."""
    rows = whole.pair.concurrent
    winds = [whole.pair.site, *(pair.reference.wind for pair in whole.pairs)]
    site, *references = within([wind.only(rows) for wind in winds], whole.months[0])
    pairs = tuple(Pair(site, Reference(wind)) for wind in references)
    measured = site.monthly_counts > 0
    tested = np.flatnonzero(site.monthly_counts >= site.timeline.month_lengths / 2)
    if len(tested) < _MIN_FOLDS:
        return []
    parts = np.array_split(tested, min(len(tested), _MAX_FOLDS))
    held_out = [np.isin(np.arange(len(measured)), part) for part in parts]
    return [Campaigns(pairs, (measured & ~one)[None], one, whole.options) for one in held_out]


def _rmse_pct(method: Method, folds: Sequence[Campaigns]) -> tuple[float, float]:
    """Return the root mean square error over the folds, in speed and in energy."""
    if not folds:
        return np.nan, np.nan
    errors = np.array([_errors(method, fold) for fold in folds])
    speed, energy = 100 * np.sqrt(np.mean(errors**2, axis=0))
    return float(speed), float(energy)


def _errors(method: Method, fold: Campaigns) -> Floats:
    """Return a fold's relative error in speed and in energy."""
    prediction, site = method.predict(fold), fold.pair.site
    totals = np.array([site.monthly_totals_ms, site.monthly_powers]) @ fold.long_term
    predicted = np.array([prediction.mean_ms[0], prediction.power[0]])
    return divide(predicted * (site.monthly_counts @ fold.long_term), totals) - 1
