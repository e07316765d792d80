"""However short, gappy or odd a record is, the checks for faults give an answer or one error."""

import numpy as np
import pytest

from support.masts import channel, speeds
from support.operating import record, reference, true_kwh
from windyield import WindyieldError
from windyield.analysis.consistency.references import MonthlyWind, check_references
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.sensors.cups import compare_cups

pytestmark = [pytest.mark.filterwarnings("error")]
for_each_seed = pytest.mark.parametrize("seed", range(40))


def spoilt(random, values):
    """With up to three stretches missing, zero, constant or scaled."""
    values = values * random.normal(1, random.choice([0, 0.01, 0.1]), values.size)
    for _ in range(random.integers(4)):
        start, stop = np.sort(random.integers(-values.size // 3, 1.3 * values.size, 2).clip(0))
        factor = random.choice([np.nan, 0, 0.5, 1.05, 3])
        values[start:stop] = values[start:stop] * factor if random.random() < 0.8 else 5
    return values


@for_each_seed
def test_any_mast_keeps_its_records(seed):
    random = np.random.default_rng(seed)
    wind = speeds(random.choice([3, 300, 900, 4000]), seed, a_ms=random.choice([2, 8]), memory=0.9)
    heights_m = random.choice([20, 40, 60, 80, 80, 81, 100], random.integers(2, 6))
    cups = [
        channel(f"c{n}", "speed", spoilt(random, wind), int(z), 3600)
        for n, z in enumerate(heights_m)
    ]
    corrected, found = compare_cups(cups, random.choice([0, 15]))
    assert [np.isfinite(x.values).sum() for x in corrected] == [x.values.size for x in cups]
    assert all(fault.uncertainty_pct >= 0 for fault in found.faults)


@for_each_seed
def test_some_reference_is_always_kept(seed):
    random = np.random.default_rng(seed)
    months = np.datetime64("2001-01") + np.arange(random.choice([1, 13, 40, 240]))
    wind = random.uniform(5, 8, months.size)
    winds = [
        MonthlyWind(name, name, "", spoilt(random, wind))
        for name in "abcd"[: random.integers(1, 5)]
    ]
    verdict = check_references(months, winds, months > months[-1] - 12)
    assert verdict.dropped and verdict.unresolved_pct >= 0


@for_each_seed
def test_any_meter_with_a_year_of_output_gives_ordered_levels(seed):
    random, wind = np.random.default_rng(seed), reference()
    net_kwh = spoilt(random, true_kwh(wind)[-random.choice([13, 20, 40, 120]) :])
    try:
        result = estimate_energy(record(net_kwh), [wind], draws=100)
    except WindyieldError as error:
        # The only reason to refuse: under a year of output in the five years that are used.
        assert (net_kwh[~np.isnan(net_kwh)][-60:] > 0).sum() < 12
        assert "12 are needed" in str(error)
    else:
        assert result.horizons
        for each in result.horizons.values():
            assert 0 <= each.p99_kwh <= each.p90_kwh < each.p50_kwh
