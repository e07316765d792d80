"""The last test of an operating estimate, which needs no knowledge of what may be wrong."""

from collections.abc import Iterator, Sequence

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import limitation
from windyield.analysis.operating.meter_faults.findings import (
    ContradictionError,
    MeterFault,
    doubt_pct,
)
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.months import COUNTED
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.power_curve import HOURS_PER_YEAR
from windyield.analysis.site.plausibility import impossible_figures
from windyield.analysis.statistics import median, upper_median
from windyield.common.wording import energy, listed, num, pct, power

# The P50 over a mean year of the record. The wind of a whole year varies far less.
_MOST_OF_METERED = 1.5
# Turbines of one farm lie within this factor of each other per kW, and follow each other from
# month to month within this median difference.
_LIKE_FACTOR, _MONTHLY_MISFIT = 2, 0.2
# No upgrade lifts one turbine this far above its own past and the others.
_RISE_FACTOR = 1.7
_MIN_MONTHS = 6
# Of the farm's energy. With more than this in doubt, an estimate says nothing.
_MOST_DOUBT_PCT = 75


def require_possible(result: OperatingResult, rated_kw: float | None) -> None:
    """Raise a ContradictionError if the estimate has a figure that no asset can have."""
    if figures := list(
        impossible_figures(result.p50_kwh, result.losses, result.horizons, rated_kw)
    ):
        raise ContradictionError(
            f"The readings of asset {result.asset_id} give {listed(figures)}, which is impossible. "
            "Check its rated power, and the unit of its energy and losses in monthly_production."
        )


def require_known_farm(faults: Sequence[MeterFault]) -> None:
    """Raise a ContradictionError if most of a farm's energy is in doubt."""
    if doubt_pct(faults) > _MOST_DOUBT_PCT:
        worst = max(faults, key=lambda each: each.uncertainty_pct).limitation
        # The rest of a warning is about the estimate, and there is none.
        finding = worst.text.partition(". ")[0]
        raise ContradictionError(
            f"The meters leave most of the energy in doubt. {finding}. Check their readings, and "
            "list one meter for each running turbine in the site's assets."
        )


def check_against_readings(result: OperatingResult) -> Iterator[MeterFault]:
    """Warn of a P50 far above what the meter has lately shown, in the same calendar months."""
    recent = [each for each in result.months if each.use in COUNTED][-36:]
    years = [recent[max(end - 12, 0) : end] for end in range(len(recent), 0, -12)]
    best = max(sum(x.net_kwh for x in year) / sum(x.p50_kwh for x in year) for year in years)
    if best * _MOST_OF_METERED < 1:
        warning = limitation("above-readings", share=pct(100 * best, 0))
        yield MeterFault(warning, 100 * (1 - best))


def check_turbines(grid: MeterGrid) -> Iterator[MeterFault]:
    """Warn of turbines that give too much for their rating, or do not agree with the others."""
    is_usable = (grid.gross_kwh > 0) & grid.is_present[:, None] & ~grid.is_starting
    logs = np.log(np.where(is_usable, grid.gross_kwh, np.nan))
    ratings_kw = np.array([each.rated_kw or np.nan for each in grid.records])
    per_kw = np.where(grid.is_present, grid.shares / ratings_kw, np.nan)
    for row in np.flatnonzero(is_usable.sum(axis=1) >= _MIN_MONTHS).tolist():
        name, share_pct = grid.records[row].asset_id, 100 * float(grid.shares[row])
        usual_kwh, rated_kw = median(grid.net_kwh[row, is_usable[row]]), float(ratings_kw[row])
        times = float(per_kw[row] / upper_median(per_kw))
        others = upper_median(np.delete(logs - grid.log_sizes[:, None], row, axis=0))
        if 12 * usual_kwh > rated_kw * HOURS_PER_YEAR:
            facts = {"turbine": name, "energy": energy(usual_kwh), "rating": power(rated_kw)}
            yield MeterFault(limitation("unlike-turbines/rating", **facts), share_pct)
        elif (rise := _recent_rise(logs[row] - others, grid, row)) > _RISE_FACTOR:
            warning = limitation("unlike-turbines/rise", turbine=name, times=num(rise, 1))
            recent_share = np.nansum(grid.net_kwh[row, -_MIN_MONTHS:]) / np.nansum(
                grid.net_kwh[:, -_MIN_MONTHS:]
            )
            yield MeterFault(warning, 100 * recent_share * (1 - 1 / rise))
        elif times > _LIKE_FACTOR or times < 1 / _LIKE_FACTOR:
            warning = limitation("unlike-turbines/output", turbine=name, times=num(times, 2))
            yield MeterFault(warning, share_pct * max(1 - 1 / times, 0))
        elif (misfit := _monthly_misfit(logs[row] - others)) > _MONTHLY_MISFIT:
            warning = limitation("unlike-turbines", turbine=name, misfit=pct(100 * misfit, 0))
            yield MeterFault(warning, share_pct * min(misfit, 1))


def _recent_rise(log_ratios: Floats, grid: MeterGrid, row: int) -> float:
    """Return how many times its first year's ratio a turbine has had in the last six months.

    It is at most the turbine's lead over the others, so that a return to their level is no rise.
    """
    recent, earlier = log_ratios[-_MIN_MONTHS:], log_ratios[:-_MIN_MONTHS]
    earlier = earlier[np.isfinite(earlier)][:12]
    if earlier.size < _MIN_MONTHS or not np.isfinite(recent).all():
        return 1
    per_size = grid.gross_kwh[:, -_MIN_MONTHS:] / grid.sizes[:, None]
    lead = median(per_size[row] / upper_median(np.delete(per_size, row, axis=0)))
    return min(float(np.exp(median(recent) - median(earlier))), lead)


def _monthly_misfit(log_ratios: Floats) -> float:
    """Return the median scatter of ratios, from month to month so that a step adds none."""
    known = log_ratios[np.isfinite(log_ratios)]
    return median(abs(np.diff(known))) / 2**0.5 if known.size >= _MIN_MONTHS else 0
