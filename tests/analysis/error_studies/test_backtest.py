from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
import pytest

from support.winds import between, rows_of, run_mcp, scaled, stations
from windyield.analysis.error_studies import network, scores
from windyield.analysis.error_studies.backtest import backtest
from windyield.analysis.error_studies.energy_map import energy_map
from windyield.analysis.error_studies.splits import split_record
from windyield.analysis.error_studies.trials import StudyPlan, run_trials, to_frame
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.registry import METHODS, methods_named
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.timeline import align
from windyield.common.errors import WindyieldError

pytestmark = pytest.mark.filterwarnings("error")
SITE, *REFERENCES = stations(4, years=2, noise=0.3)
REFERENCES[1] = between(REFERENCES[1], "2001-03", "2003")


def predictions(site, references=REFERENCES, methods=(), **plan):
    site_wind, *winds = align([site, *references], "hour")
    pairs = [Pair(site_wind, Reference(wind)) for wind in winds]
    return to_frame(run_trials(pairs, StudyPlan(tuple(methods_named(methods)), **plan), len(pairs)))


def study(site, *references, methods=("linear",), **plan):
    site_wind, *winds = align([site, *references], "hour")
    return backtest(
        site_wind, winds, StudyPlan(tuple(methods_named(methods)), **plan), (), energy_map()
    )


@pytest.mark.parametrize("split", ["blocks", "sliding", "diced", "random"])
def test_the_site_outside_a_campaign_does_not_leak_into_it(split):
    inside = split_record(np.ones(24, dtype=bool), 6, split, 0)[1]
    inside = inside[SITE.times.astype("datetime64[M]").astype(int) - 372]
    random = np.random.default_rng(0)
    spoilt = replace(
        SITE,
        speeds_ms=np.where(inside, SITE.speeds_ms, 2 * REFERENCES[2].speeds_ms),
        directions_deg=np.where(inside, SITE.directions_deg, 0),
    )
    spoilt = rows_of(spoilt, inside | (random.random(len(inside)) > 0.05))
    before, after = (
        predictions(site, months=6, split=split).filter(campaign=1).sort("method")
        for site in (SITE, spoilt)
    )
    assert before.height == len(METHODS)
    assert before["references"].equals(after["references"])
    assert not before["measured_ms"].equals(after["measured_ms"])
    for column in ("predicted_ms", "uncertainty_pct"):
        assert after[column].to_numpy() == pytest.approx(before[column].to_numpy(), rel=1e-10)


def test_a_prediction_equals_that_of_mcp_for_the_same_campaign():
    table = study(SITE, *REFERENCES, methods=(), months=6).table
    rows = table.filter(first_month=date(2001, 7, 1)).rows(named=True)
    assert len(rows) == len(METHODS)
    for row in rows:
        alone = run_mcp(between(SITE, "2001-07", "2002"), *REFERENCES, method=row["method"])
        assert row["predicted_ms"] == pytest.approx(alone.long_term_mean_ms, rel=1e-10)
        assert row["uncertainty_pct"] == pytest.approx(alone.uncertainty_pct, rel=1e-8)


@pytest.mark.parametrize(
    ("split", "expected"),
    [
        ("blocks", [[1, 2], [3, 4]]),
        ("sliding", [[1, 2], [2, 3], [3, 4], [4, 5]]),
        ("diced", [[1, 3], [2, 4]]),
    ],
)
def test_splits(split, expected):
    campaigns = split_record(np.array([0, 1, 1, 1, 1, 1, 0], dtype=bool), 2, split, 0)
    assert [np.flatnonzero(one).tolist() for one in campaigns] == expected


def test_random_months_follow_the_seed():
    first, same, other = (
        split_record(np.ones(24, dtype=bool), 5, "random", seed) for seed in (1, 1, 2)
    )
    assert (first.sum(axis=1) == 5).all()
    assert (first == same).all()
    assert (first != other).any()


def test_a_campaign_needs_ninety_percent():
    gappy = rows_of(SITE, np.arange(len(SITE.times)) > 0.11 * 90 * 24)
    assert predictions(gappy, REFERENCES[:1], ["ratio"], months=3)["campaign"].min() == 1


def test_scores_by_hand():
    # The site is 1 and then 1.1 times a reference that repeats itself: errors of ∓0.05/1.05.
    year = between(REFERENCES[0], "2001", "2002")
    reference = replace(REFERENCES[0], speeds_ms=np.tile(year.speeds_ms, 2).clip(0, 11))
    site = replace(scaled(reference, 1.1, since="2002"), name="s")
    found = scores.score(predictions(site, [reference], ["wind-index", "ratio"]))
    error = 100 * 0.05 / 1.05
    assert found["ratio"].bias_pct == pytest.approx(0, abs=1e-6)
    assert (found["ratio"].mae_pct, found["ratio"].rmse_pct) == pytest.approx((error, error))
    assert found["ratio"].cov_pct == pytest.approx(error * 2**0.5)
    assert found["ratio"].coverage80_pct == 0
    assert found["wind-index"].rmse_pct == pytest.approx(100 * 0.105 / 1.105)


def test_the_study_is_repeated_inside_the_consistent_period():
    site, reference = stations(years=9)
    result = study(scaled(site, 0.92, since="2005"), reference)
    period = result.consistent_period
    assert (period.start_year, period.end_year, period.changes.kind) == (2005, 2009, "step")
    assert result.methods["linear"].cov_pct > 4
    assert result.consistent_methods["linear"].predictions == 5
    assert result.consistent_methods["linear"].cov_pct == pytest.approx(period.cov_pct)
    assert period.cov_pct < 1
    assert list(result.by_length) == [3, 6, 9, 12, 24, 36]
    assert result.by_sectors[12]["linear"].predictions == result.windows == 9


def test_too_short_a_record_says_what_is_needed():
    with pytest.raises(WindyieldError, match=r"needs 2 campaigns of 12 months.*17 concurrent"):
        study(between(SITE, "2001", "2002-06"), REFERENCES[0])


def test_energy_follows_the_cube_of_speed_for_a_cubic_curve():
    speeds = np.linspace(0, 40, 401)
    found = energy_map(PowerCurve(speeds, speeds**3))
    expected = [100 * ((1 + error / 100) ** 3 - 1) for error in found.speed_errors_pct]
    assert found.energy_errors_pct[6] == pytest.approx(expected, abs=0.02)


def test_the_best_neighbour_is_chosen_within_each_campaign():
    first_year = SITE.times < np.datetime64("2002")
    far = REFERENCES[0].speeds_ms
    early = replace(SITE, name="early", speeds_ms=np.where(first_year, SITE.speeds_ms, far))
    late = replace(SITE, name="late", speeds_ms=np.where(first_year, far, SITE.speeds_ms))
    site, *others = align([SITE, late, early], "hour")
    part = network.study_best_for(
        Reference(site), [*map(Reference, others)], [StudyPlan((METHODS["linear"],))]
    )
    assert to_frame(part.trials).sort("campaign")["references"].to_list() == ["early", "late"]


def test_a_network_pools_its_pairs_and_says_what_it_left_out():
    winds = align([SITE, *REFERENCES], "hour")
    plans = [StudyPlan(tuple(methods_named(["ratio", "linear"])))]
    parts = [
        network.study_all_from(Reference(w), [Reference(o) for o in winds if o is not w], plans)
        for w in winds
    ]
    result = network.pool_network(parts, winds, "all", plans, {("a", "b"): 12.0}, energy_map())
    assert (result.pairs, result.predictions) == (6, 12)
    assert result.by_pair[0].distance_km == 12
    assert "6 of the 12 pairs are left out" in " ".join(result.warnings)
    errors = [result.table.filter(pl.col("method") == m)["error_pct"] for m in result.methods]
    assert result.error_correlation["ratio"]["linear"] == pytest.approx(np.corrcoef(errors)[0, 1])
