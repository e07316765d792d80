"""Find lasting steps in an asset's output at equal wind, and the trend between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Ints, Times
from windyield.analysis.consistency.levels import find_levels
from windyield.analysis.months import calendar_month
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.regression import RegressionDesign, robust_expectation
from windyield.analysis.operating.results import OutputStep
from windyield.analysis.statistics import group_means, median

_MIN_STEP, _MIN_SEGMENT_MONTHS = 0.06, 3
# Lumped readings that were split by the wind index have no scatter, so they raise the noise floor.
_MIN_NOISE, _USUAL_NOISE = 0.02, 0.1
# The months after which a new level is the asset's own. A low one that ends sooner is an outage.
LASTING_MONTHS, _MAX_OUTAGE_MONTHS = 6, 9
# A step is sized by the months around it, so that years of degradation add up to none.
_NEARBY_MONTHS = 24
_MIN_MONTHS = 18
# A month that should give under this share of the mean month's energy has no meaningful ratio.
_CALM_SHARE = 0.2
# The standard error of a median over that of a mean, in normal noise: about √(π/2).
_MEDIAN_TO_MEAN_ERROR = 1.25


@dataclass(frozen=True)
class OutputHistory:
    """The steps and the trend in an asset's output at equal wind."""

    steps: tuple[OutputStep, ...]
    # By month of the record: what brings its energy to the present level.
    factors: Floats
    # The yearly change of output between the steps, and √Σ(years from the middle)² behind it.
    trend: float
    leverage: float


def find_output_history(
    record: MeterRecord, references: Sequence[MonthlyIndex], usable: Bools, lumped: Bools
) -> OutputHistory:
    """Find the steps and the trend in the ratio of an asset's energy to that expected.

    Reported downtime and curtailment are added back first, so they are neither step nor trend.
    """
    months, energy = record.months[usable], record.gross_kwh[usable]
    matrices = [RegressionDesign.of(each, months.size).matrix(each, months) for each in references]
    expected = robust_expectation(matrices, energy)
    steps: list[OutputStep] = []
    if months.size >= _MIN_MONTHS:
        # A large step bends the fit itself, so the likeliest one is taken out of it.
        if (factors := _likeliest_step(matrices[0], energy, expected)) is not None:
            expected = robust_expectation(matrices, energy * factors)
        steps = find_steps(
            months,
            _log_ratios(energy, expected),
            max(_MIN_NOISE, _USUAL_NOISE * float(lumped.mean())),
        )
    factors = np.ones(record.months.size)
    for step in steps:
        if step.is_lasting:
            factors[record.months < np.datetime64(step.month)] *= 1 + step.size_pct / 100
    ratios = _log_ratios(energy * factors[usable], expected)
    segment = np.searchsorted(np.array([x.month for x in steps], "datetime64[M]"), months, "right")
    return OutputHistory(tuple(steps), factors, *_trend(months, ratios, segment))


def _log_ratios(energy: Floats, expected: Floats) -> Floats:
    """Return ln(energy / expected), and 0 for months with too little wind."""
    floor = _CALM_SHARE * expected.sum() / expected.size
    return np.asarray(np.log(energy / np.maximum(expected, floor)) * (expected > floor))


def _likeliest_step(matrix: Floats, energy: Floats, expected: Floats) -> Floats | None:
    """Return the monthly factors that remove the best-fitting single step, or None if small.

    The step is fitted by least squares together with the regression's own terms.
    """
    scale = np.maximum(expected, _CALM_SHARE * expected.sum() / expected.size)
    terms = matrix / scale[:, None]
    # One column for each month in which a step could start: 0 before it, and 1 from then on.
    after = np.tri(energy.size)[:, _MIN_SEGMENT_MONTHS : 1 - _MIN_SEGMENT_MONTHS]
    after = after - terms @ (np.linalg.pinv(terms) @ after)
    shown = _log_ratios(energy, expected).clip(-0.7, 0.7) @ after
    sizes = shown / np.maximum((after**2).sum(axis=0), 1e-9)
    best = int((shown * sizes).argmax())
    if abs(sizes[best]) < _MIN_STEP:
        return None
    return np.where(np.arange(energy.size) < best + _MIN_SEGMENT_MONTHS, np.exp(sizes[best]), 1)


def find_steps(months: Times, ratios: Floats, min_noise: float) -> list[OutputStep]:
    """Find the steps in monthly log ratios, leaving out outages and seasonal dips."""
    found = find_levels(
        ratios, penalty=8, min_length=_MIN_SEGMENT_MONTHS, min_step=_MIN_STEP, min_noise=min_noise
    )
    segments = _without_outages(
        [np.arange(*each) for each in pairwise(found.edges.tolist())], ratios
    )
    # A brief rise that has just been undone was never the asset's level.
    is_brief = len(segments) > 2 and max(each.size for each in segments[-2:]) < LASTING_MONTHS
    if is_brief and _step_size(ratios, *segments[-3:-1]) > 0 > _step_size(ratios, *segments[-2:]):
        segments = _without_outages([*segments[:-2], segments[-1]], ratios)
    steps = []
    for before, after in pairwise(segments):
        size = _step_size(ratios, before, after)
        is_last, length = after is segments[-1], after.size
        if is_last and length < 12 and not _is_unseasonal(months, ratios, before, after, size):
            continue
        sigma = (
            _MEDIAN_TO_MEAN_ERROR
            * found.noise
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
    """Return the difference between the medians of the two years on either side."""
    return median(ratios[after[:_NEARBY_MONTHS]]) - median(ratios[before[-_NEARBY_MONTHS:]])


def _without_outages(segments: list[Ints], ratios: Floats) -> list[Ints]:
    """Drop the low segments that the asset has recovered from, and merge those of like level."""
    while len(segments) > 1:
        sizes = [_step_size(ratios, *pair) for pair in pairwise(segments)]
        for place, rise in enumerate(sizes):
            fall = sizes[place - 1] if place else -np.inf
            is_short = segments[place].size < _MAX_OUTAGE_MONTHS
            if abs(rise) < _MIN_STEP:
                segments[place : place + 2] = [np.append(*segments[place : place + 2])]
                break
            if fall < 0 < rise and (is_short or abs(fall + rise) < _MIN_STEP):
                del segments[place]
                break
        else:
            break
    return segments


def _is_unseasonal(months: Times, ratios: Floats, before: Ints, after: Ints, size: float) -> bool:
    """Return whether a recent change is absent from the same months of earlier years.

    Icing or a summer noise mode comes back every year, and is no step.
    """
    alike = before[np.isin(calendar_month(months[before]), calendar_month(months[after]))]
    return not alike.size or _step_size(ratios, alike, after) / size > 0.6


def _trend(months: Times, ratios: Floats, segment: Ints) -> tuple[float, float]:
    """Return the yearly trend within the segments, and its leverage.

    The trend is the median slope between like calendar months (Sen's estimator), which a few
    outages do not move.
    """
    group = 12 * segment + calendar_month(months)
    later, earlier = (group[:, None] == group).nonzero()
    later, earlier = later[later > earlier], earlier[later > earlier]
    if not later.size:
        return 0.0, 0.0
    years = months.astype(np.int64) / 12
    centred_years = years - group_means(segment, years)[segment]
    slopes = (ratios[later] - ratios[earlier]) / (years[later] - years[earlier])
    return median(slopes), float(np.sqrt(centred_years @ centred_years / 12))
