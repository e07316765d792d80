"""Finds lasting steps in an asset's output at equal wind, and the trend between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.consistency.levels import find_levels, median, noise_of
from windyield.analysis.months import calendar_month
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.regression import Design, orthonormal, robust_expectation
from windyield.analysis.operating.results import OutputStep

_LEAST_STEP, _SHORTEST_MONTHS = 0.06, 3
# A step must remove this many times ln(months) of squared error, in units of the noise.
_PENALTY = 8
# Months that were shared out by their wind hide the scatter that the others show.
_LEAST_NOISE, _USUAL_NOISE = 0.02, 0.1
# The months after which a new level is the asset's own. A low one that ends sooner is an outage.
LASTING_MONTHS, _LONGEST_OUTAGE_MONTHS = 6, 9
# A step is sized by the months around it, so that years of degradation add up to none.
_NEARBY_MONTHS = 24
_LEAST_MONTHS = 18
# Of the mean month's energy. A month with less wind has no meaningful ratio.
_CALM_SHARE = 0.2


@dataclass(frozen=True)
class History:
    steps: tuple[OutputStep, ...]
    # By month of the record: what brings its energy to the present level.
    factors: Floats
    # The yearly change of output between the steps, and √Σ(years from the middle)² behind it.
    trend: float
    leverage: float


def read_history(
    record: MeterRecord, references: Sequence[MonthlyIndex], usable: Bools, lumped: Bools
) -> History:
    """Reported stops are put back first, so they are neither step nor trend. Curtailment is not."""
    months, energy = record.months[usable], (record.gross_kwh - record.curtailed_kwh)[usable]
    matrices = [Design.of(each, months.size).matrix(each, months) for each in references]
    expected = robust_expectation(matrices, energy)
    steps: list[OutputStep] = []
    if months.size >= _LEAST_MONTHS:
        # A large step bends the fit itself, so the likeliest one is taken out of it.
        if (factors := _likeliest_step(matrices[0], energy, expected)) is not None:
            expected = robust_expectation(matrices, energy * factors)
        steps = _find_steps(
            months,
            _log_ratios(energy, expected),
            max(_LEAST_NOISE, _USUAL_NOISE * float(lumped.mean())),
        )
    factors = np.ones(record.months.size)
    for step in steps:
        if step.is_lasting:
            factors[record.months < np.datetime64(step.month)] *= 1 + step.size_pct / 100
    ratios = _log_ratios(energy * factors[usable], expected)
    stretch = np.searchsorted(np.array([x.month for x in steps], "datetime64[M]"), months, "right")
    return History(tuple(steps), factors, *_trend(months, ratios, stretch))


def _log_ratios(energy: Floats, expected: Floats) -> Floats:
    floor = _CALM_SHARE * expected.sum() / expected.size
    return np.asarray(np.log(energy / np.maximum(expected, floor)) * (expected > floor))


def _likeliest_step(matrix: Floats, energy: Floats, expected: Floats) -> Floats | None:
    """Least squares for one step in any month, together with the regression's own terms."""
    scale = np.maximum(expected, _CALM_SHARE * expected.sum() / expected.size)
    basis = orthonormal(matrix / scale[:, None])[0]
    after = _steps_by_month(energy.size)
    after = after - basis @ (basis.T @ after)
    shown = _log_ratios(energy, expected).clip(-0.7, 0.7) @ after
    sizes = shown / np.maximum((after**2).sum(axis=0), 1e-9)
    best = int((shown * sizes).argmax())
    if abs(sizes[best]) < _LEAST_STEP:
        return None
    return np.where(np.arange(energy.size) < best + _SHORTEST_MONTHS, np.exp(sizes[best]), 1)


@lru_cache(maxsize=64)
def _steps_by_month(months: int) -> Floats:
    return np.tri(months)[:, _SHORTEST_MONTHS : 1 - _SHORTEST_MONTHS]


def _find_steps(months: Times, ratios: Floats, least_noise: float) -> list[OutputStep]:
    noise = max(noise_of(ratios), least_noise)
    edges = find_levels(ratios, noise, _PENALTY, _SHORTEST_MONTHS, _LEAST_STEP).edges
    stretches = _lasting([np.arange(*each) for each in pairwise(edges.tolist())], ratios)
    steps = []
    for before, after in pairwise(stretches):
        size = _step_size(ratios, before, after)
        is_last, length = after is stretches[-1], after.size
        if is_last and length < 12 and not _is_new(months, ratios, before, after, size):
            continue
        sigma = (
            1.25
            * noise
            * np.sqrt(1 / min(length, _NEARBY_MONTHS) + 1 / min(before.size, _NEARBY_MONTHS))
        )
        is_lasting = length >= LASTING_MONTHS or not is_last
        steps.append(
            OutputStep(
                months[after[0]].item(),
                float(100 * np.expm1(size)),
                length,
                is_lasting,
                float(100 * sigma),
            )
        )
    return steps


def _step_size(ratios: Floats, before: Ints, after: Ints) -> float:
    return median(ratios[after[:_NEARBY_MONTHS]]) - median(ratios[before[-_NEARBY_MONTHS:]])


def _lasting(stretches: list[Ints], ratios: Floats) -> list[Ints]:
    """Without the low stretches that the asset has recovered from, and with like ones joined."""
    while len(stretches) > 1:
        sizes = [_step_size(ratios, *pair) for pair in pairwise(stretches)]
        for place, rise in enumerate(sizes):
            fall = sizes[place - 1] if place else -np.inf
            is_short = stretches[place].size < _LONGEST_OUTAGE_MONTHS
            if abs(rise) < _LEAST_STEP:
                stretches[place : place + 2] = [np.append(*stretches[place : place + 2])]
                break
            if fall < 0 < rise and (is_short or abs(fall + rise) < _LEAST_STEP):
                del stretches[place]
                break
        else:
            break
    return stretches


def _is_new(months: Times, ratios: Floats, before: Ints, after: Ints, size: float) -> bool:
    """False if earlier years did the same in these months, as with icing or a summer noise mode."""
    alike = before[np.isin(calendar_month(months[before]), calendar_month(months[after]))]
    return not alike.size or _step_size(ratios, alike, after) / size > 0.6


def _trend(months: Times, ratios: Floats, stretch: Ints) -> tuple[float, float]:
    """The median slope between like calendar months (Sen), which a few outages do not move."""
    kind = 12 * stretch + calendar_month(months)
    later, earlier = (kind[:, None] == kind).nonzero()
    later, earlier = later[later > earlier], earlier[later > earlier]
    if not later.size:
        return 0.0, 0.0
    years = months.astype(np.int64) / 12
    lever = years - (np.bincount(stretch, years) / np.maximum(np.bincount(stretch), 1))[stretch]
    slopes = (ratios[later] - ratios[earlier]) / (years[later] - years[earlier])
    return median(slopes), float(np.sqrt(lever @ lever / 12))
