"""What must hold for every method, on seeded random winds."""

from dataclasses import replace

import numpy as np
import pytest

from support.winds import between, record, rows_of, run_mcp, scaled, stations
from windyield.analysis.mcp.registry import METHODS
from windyield.common.errors import WindyieldError

pytestmark = [pytest.mark.parametrize("method", METHODS), pytest.mark.filterwarnings("error")]


@pytest.fixture(scope="module", params=[1, 2])
def winds(request):
    """A campaign and two references, all with holes, and a source of random numbers."""
    random = np.random.default_rng(request.param)
    records = []
    for one in stations(3, years=1, seed=request.param, noise=0.4):
        directions = np.where(random.random(len(one.times)) < 0.05, np.nan, one.directions_deg)
        one = replace(one, directions_deg=directions)
        records.append(rows_of(one, random.random(len(one.times)) > 0.03))
    return between(records[0], "2001-02", "2001-06"), records[1:], random


def mean(method, site, references):
    return run_mcp(site, *references, method=method).long_term_mean_ms


def test_scaling_the_site_scales_the_estimate(method, winds):
    site, references, random = winds
    factor = random.uniform(0.5, 2)
    if method == "orthogonal":
        # Distance at right angles depends on the units, so both axes have to scale.
        references_after = [scaled(one, factor) for one in references]
    else:
        references_after = references
    after = mean(method, scaled(site, factor), references_after)
    assert after == pytest.approx(factor * mean(method, site, references), rel=1e-4)


def test_turning_the_vanes_by_whole_sectors_changes_nothing(method, winds):
    site, references, random = winds
    turn = 30 * random.integers(1, 12)
    turned = [
        replace(w, directions_deg=(w.directions_deg + turn) % 360) for w in (site, *references)
    ]
    assert mean(method, turned[0], turned[1:]) == pytest.approx(mean(method, site, references))


def test_the_order_of_rows_and_references_changes_nothing(method, winds):
    site, references, random = winds
    mixed = [rows_of(one, random.permutation(len(one.times))) for one in (site, *references[::-1])]
    assert mean(method, mixed[0], mixed[1:]) == pytest.approx(mean(method, site, references))


def test_a_reference_that_equals_the_site_returns_the_site(method, winds):
    _, (whole, _), _ = winds
    result = run_mcp(between(whole, "2001-02", "2001-06"), whole, method=method)
    assert result.long_term_mean_ms == pytest.approx(whole.speeds_ms.mean())
    assert result.series["speed_ms"].to_numpy() == pytest.approx(whole.speeds_ms, abs=1e-6)


def test_the_series_is_never_negative_and_has_the_stated_mean(method, winds):
    site, references, _ = winds
    sheltered = replace(site, speeds_ms=(site.speeds_ms - 3).clip(0))
    result = run_mcp(sheltered, *references, method=method)
    assert result.series["speed_ms"].min() >= 0
    assert result.series["speed_ms"].mean() == pytest.approx(result.long_term_mean_ms, rel=2e-3)
    assert result.uncertainty_pct > 0


def test_a_sector_seen_only_in_the_long_term_uses_the_all_sector_fit(method):
    speeds = np.tile(np.arange(2.0, 12), 20)
    reference = record("r", speeds, [0] * 100 + [180] * 100)
    result = run_mcp(record("s", 1.2 * speeds[:100]), reference, method=method)
    assert result.long_term_mean_ms == pytest.approx(1.2 * 6.5, rel=1e-3)
    if method not in ("wind-index", "multi", "auto"):
        assert any("all-sector fit is used at 180°" in text for text in result.warnings)


def test_calms_and_constants_give_a_number_or_a_message(method):
    random = np.random.default_rng(0)
    for _ in range(12):
        site, reference = (random.integers(0, random.integers(1, 4), n) for n in (30, 60))
        directions = random.choice([0, 90, np.nan], 60)
        try:
            result = run_mcp(record("s", site), record("r", reference, directions), method=method)
        except WindyieldError as error:
            assert "cannot be fitted" in str(error)
        else:
            assert result.series["speed_ms"].is_between(0, 50).sum() == 60
