"""Finds the limitations of one asset's LTM regression."""

from collections.abc import Iterator

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.turbines.ltm import MIN_PERIODS, NORMAL_INDEX_PCT, Gaep
from windyield.common.wording import num, pct

_WEAK_R2 = 0.5


def check_gaep(result: Gaep) -> Iterator[Limitation]:
    if result.slope <= 0:
        yield limitation("weak-ltm-line/falling")
    elif result.r2 < _WEAK_R2:
        yield limitation("weak-ltm-line", r2=num(result.r2, 2))
    low_pct, high_pct = result.index_pct.min(), result.index_pct.max()
    if not low_pct <= NORMAL_INDEX_PCT <= high_pct:
        yield limitation("extrapolated-index", low=pct(low_pct), high=pct(high_pct))
    if result.ltm_periods < MIN_PERIODS:
        yield limitation("few-ltm-periods", needed=MIN_PERIODS, periods=result.ltm_periods)
    if result.downtime_unreported_pct > 0:
        yield limitation("unreported-downtime/gross", share=pct(result.downtime_unreported_pct, 0))
