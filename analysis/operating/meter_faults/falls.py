"""Finds a lasting fall in one turbine's output against the rest of its farm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.limitations import limitation, severity_for
from windyield.analysis.operating.lumps import relative_wind_energy
from windyield.analysis.operating.meter_faults.findings import MeterFault
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.output_steps import find_steps
from windyield.analysis.operating.records import MonthlyIndex
from windyield.analysis.operating.results import OperatingResult, OutputStep
from windyield.analysis.statistics import median, upper_median
from windyield.common.wording import month, pct

_MIN_FALL_PCT, _MIN_MONTHS, _MIN_NOISE = 10, 12, 0.02
# Since a fall, this share of the months and the latest must be nearer the new level than the old.
# Repeated breakdowns are losses, and no new level.
_DOWN_SHARE = 0.9
# In % of the farm's energy.
_CAUTION_FROM_PCT, _SERIOUS_FROM_PCT = 1, 10


@dataclass(frozen=True)
class Fall:
    """A step down in the output of the turbine in one row of a grid."""

    row: int
    step: OutputStep


def find_falls(grid: MeterGrid, references: Sequence[MonthlyIndex]) -> Iterator[Fall]:
    """Yield the falls that today's turbines have not recovered from.

    A turbine must have fallen against the wind too, or else it is the others that rose.
    """
    is_usable = (grid.gross_kwh > 0) & (grid.net_kwh > 0) & ~grid.is_starting
    logs = np.log(np.where(is_usable, grid.gross_kwh, np.nan)) - grid.log_sizes[:, None]
    wind = np.log(relative_wind_energy(references, grid.months, 1))
    for row in np.flatnonzero(grid.is_present & is_usable[:, -3:].any(axis=1)).tolist():
        ratios = logs[row] - upper_median(np.delete(logs, row, axis=0))
        known = np.isfinite(ratios)
        if known.sum() < _MIN_MONTHS:
            continue
        months, against_wind = grid.months[known], (logs[row] - wind)[known]
        steps = find_steps(months, ratios[known], _MIN_NOISE)
        for step in takewhile(lambda each: each.size_pct <= -_MIN_FALL_PCT, reversed(steps)):
            is_after = months >= np.datetime64(step.month)
            change = median(against_wind[is_after]) - median(against_wind[~is_after])
            half = np.log1p(step.size_pct / 100) / 2
            is_down = ratios[known][is_after] < median(ratios[known][~is_after][-24:]) + half
            if change < half and is_down[-1] and is_down.mean() >= _DOWN_SHARE:
                yield Fall(row, step)


def present_level_factors(grid: MeterGrid, falls: Sequence[Fall]) -> Floats:
    """Return, by meter and month, what brings the months before lasting falls to today's level."""
    factors = np.ones(grid.net_kwh.shape)
    for fall in (each for each in falls if each.step.is_lasting):
        is_before = grid.months < np.datetime64(fall.step.month)
        factors[fall.row, is_before] *= 1 + fall.step.size_pct / 100
    return factors


def _farm_step(grid: MeterGrid, fall: Fall) -> OutputStep:
    """Restate a turbine's fall as one of the farm. `grid` is at the present level."""
    share, step = float(grid.shares[fall.row]), fall.step
    lost = -share * step.size_pct / (100 + step.size_pct if step.is_lasting else 100)
    size_pct = -100 * lost / (1 + lost if step.is_lasting else 1)
    return replace(step, size_pct=size_pct, sigma_pct=share * step.sigma_pct)


def check_falls(grid: MeterGrid, falls: Sequence[Fall]) -> Iterator[MeterFault]:
    """Warn of each fall. It is in doubt as a step of a whole asset is, for its first year."""
    for fall in falls:
        step, farm_pct = fall.step, -_farm_step(grid, fall).size_pct
        severity = severity_for(farm_pct, _CAUTION_FROM_PCT, _SERIOUS_FROM_PCT)
        facts = {
            "turbine": grid.records[fall.row].asset_id,
            "size": pct(-step.size_pct, 0),
            "month": month(step.month),
            "share": pct(farm_pct),
        }
        if step.is_lasting:
            uncertainty_pct = farm_pct / 4 if step.months < 12 else 0
            yield MeterFault(limitation("turbine-fall", severity, **facts), uncertainty_pct)
        else:
            yield MeterFault(limitation("turbine-fall/recent", severity, **facts), farm_pct)


def as_metered(result: OperatingResult, grid: MeterGrid, falls: Sequence[Fall]) -> OperatingResult:
    """Show the months of a farm's estimate at the level that it had then, and list its steps."""
    if not (steps := [_farm_step(grid, each) for each in falls if each.step.is_lasting]):
        return result
    scaled_kwh, metered_kwh = (np.nansum(x, axis=0) for x in (grid.net_kwh, grid.metered_kwh))
    factors = np.divide(metered_kwh, scaled_kwh, np.ones(scaled_kwh.size), where=scaled_kwh > 0)
    by_month = dict(zip(grid.months.tolist(), factors.tolist(), strict=True))
    names = ("net_kwh", "gross_kwh", "fitted_kwh", "expected_net_kwh", "possible_kwh")
    months = tuple(
        replace(x, **{name: getattr(x, name) * by_month.get(x.month, 1) for name in names})
        for x in result.months
    )
    every = sorted([*result.output_steps, *steps], key=lambda each: each.month)
    return replace(result, months=months, output_steps=tuple(every))
