import math

import pytest

from windyield.analysis.site.losses import Loss
from windyield.analysis.site.plausibility import impossible_figures
from windyield.analysis.site.uncertainty import Horizon


def figures(p50_kwh=8766, loss_pct=5, basis="calculated", sigma_pct=8, rated_kw=1):
    losses, horizons = [Loss("wake", loss_pct, basis)], {1: Horizon(sigma_pct, 1, 1, 1)}
    return list(impossible_figures(p50_kwh, losses, horizons, rated_kw))


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"p50_kwh": 0.5},
        {"rated_kw": None},
        {"loss_pct": -10},
        {"loss_pct": 100},
        {"loss_pct": -20, "basis": "given"},
    ],
)
def test_figures_at_the_limits_are_possible(given):
    assert figures(**given) == []


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"p50_kwh": 0}, "a P50 of"),
        ({"p50_kwh": math.nan}, "a P50 of"),
        ({"p50_kwh": math.inf}, "a P50 of"),
        ({"rated_kw": 0.5}, "a capacity factor of 200%"),
        ({"loss_pct": 100.5}, "a loss of 100.5% for wake"),
        ({"loss_pct": -10.5}, "10.5% for wake"),
        ({"sigma_pct": math.nan}, "no finite uncertainty"),
    ],
)
def test_an_impossible_figure_is_described(given, words):
    (found,) = figures(**given)
    assert words in found
