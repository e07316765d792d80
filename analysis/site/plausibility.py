"""The figures that no yield estimate can have, whatever its kind and its data."""

import math
from collections.abc import Iterable, Iterator, Mapping

from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.losses import Loss
from windyield.analysis.site.uncertainty import Horizon
from windyield.common.wording import energy, pct, power

# A wake model, a curve or the rounding of readings may show a small gain in place of a loss.
_MOST_GAIN_PCT = 10


def impossible_figures(
    p50_kwh: float, losses: Iterable[Loss], horizons: Mapping[int, Horizon], rated_kw: float | None
) -> Iterator[str]:
    """Describe each figure of an estimate that is out of its possible range."""
    if not 0 < p50_kwh < math.inf:
        yield f"a P50 of {energy(p50_kwh)}"
    elif rated_kw and p50_kwh > rated_kw * HOURS_PER_YEAR:
        factor = pct(100 * p50_kwh / (rated_kw * HOURS_PER_YEAR), 0)
        yield f"a capacity factor of {factor} at a rated power of {power(rated_kw)}"
    for loss in losses:
        if loss.basis != "given" and not -_MOST_GAIN_PCT <= loss.loss_pct <= 100:
            yield f"a loss of {pct(loss.loss_pct)} for {loss.label}"
    if not all(math.isfinite(each.sigma_pct) for each in horizons.values()):
        yield "no finite uncertainty"
