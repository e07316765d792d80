"""Each method against a hand calculation, a peer routine or a planted relation."""

from dataclasses import replace
from math import gamma

import numpy as np
import pytest

from support.winds import between, record, rows_of, run_mcp, scaled, stations
from windyield.analysis.mcp.clock import best_shift_h, r2_by_shift, suggests_clock_offset
from windyield.common.errors import WindyieldError

SITE, REFERENCE = stations()
CAMPAIGN = between(SITE, "2001", "2002")
HOURS = len(CAMPAIGN.times)
X, Y, LONG = REFERENCE.speeds_ms[:HOURS], CAMPAIGN.speeds_ms, REFERENCE.speeds_ms


def one_sector(method, **options):
    return run_mcp(CAMPAIGN, REFERENCE, method=method, sectors=1, **options)


def test_site_and_reference_are_paired_by_time():
    result = run_mcp(record("s", [6, 6]), record("r", [5, 5, 10, 10]), method="ratio", sectors=1)
    assert (result.slope, result.long_term_mean_ms) == pytest.approx((1.2, 9))
    assert np.isnan(result.uncertainty_pct)


def test_linear_is_least_squares():
    result = one_sector("linear")
    assert (result.slope, result.offset) == pytest.approx(np.polyfit(X, Y, 1))
    assert result.r2 == pytest.approx(np.corrcoef(X, Y)[0, 1] ** 2)


def test_second_order_is_least_squares():
    fit = one_sector("linear", order=2).by_sector[0].parameters
    assert [fit["curvature"], fit["slope"], fit["offset"]] == pytest.approx(np.polyfit(X, Y, 2))


def test_variance_ratio_keeps_the_spread():
    assert one_sector("variance-ratio").slope == pytest.approx(Y.std() / X.std())


def test_orthogonal_follows_the_principal_axis():
    run, rise = np.linalg.eigh(np.cov(X, Y)).eigenvectors[:, -1]
    assert one_sector("orthogonal").slope == pytest.approx(rise / run)


def test_orthogonal_draws_no_vertical_line_in_an_uncorrelated_sector():
    line = np.tile([2.0, 8], 20)
    reference = record("r", [*line, *[3, 3, 4, 4] * 3, 9], [0] * 40 + [180] * 13)
    site = record("s", [*line, *[2, 5, 2, 5.01] * 3])
    result = run_mcp(site, reference, method="orthogonal")
    assert result.by_sector[6].uses_all_sector_fit
    assert result.series["speed_ms"][-1] == pytest.approx(9, abs=0.5)


def test_speedsort_ignores_the_pairing_and_passes_through_the_origin():
    speeds = np.tile(np.arange(21.0), 3)
    site = record("s", np.random.default_rng(0).permutation(2 + 1.1 * speeds))
    result = run_mcp(site, record("r", speeds), method="speedsort", sectors=1)
    assert (result.slope, result.offset) == pytest.approx((1.1, 2))
    assert result.series["speed_ms"][[0, 2, 4]].to_list() == pytest.approx([0, 3.2, 6.4])


def test_rolling_fits_thirty_degrees_around_each_direction():
    directions = np.floor(REFERENCE.directions_deg)
    result = run_mcp(CAMPAIGN, replace(REFERENCE, directions_deg=directions), method="rolling")
    window = (directions[:HOURS] >= 350) | (directions[:HOURS] < 20)
    expected = np.polyval(np.polyfit(X[window], Y[window], 1), LONG[directions == 5])
    found = result.series["speed_ms"].to_numpy()[directions == 5]
    assert found == pytest.approx(expected.clip(0))


def test_weibull_follows_the_corrected_equations():
    def fit(speeds):
        k = (speeds.std() / speeds.mean()) ** -1.086
        return speeds.mean() / gamma(1 + 1 / k), k

    (a_x, k_x), (a_y, k_y), (a_long, k_long) = fit(X), fit(Y), fit(LONG)
    alpha = k_x / k_y
    mean = a_y * (a_long / a_x) ** alpha * gamma(1 + alpha / k_long)
    assert one_sector("weibull").long_term_mean_ms == pytest.approx(mean, rel=1e-4)


def test_wind_index_by_hand():
    # W: reference 100 concurrent and (100+100+169+25)/4 = 98.5 in all; site 81, and 66 in all.
    site = record("s", [6, 9, 9])
    reference = record("r", [10, 10, 20, 5], start=site.times[1])
    reference = replace(reference, times=reference.times + np.array([0, 0, 5, 5]))
    result = run_mcp(site, reference, method="wind-index")
    assert result.correction_factor == pytest.approx(98.5 / 100 * 81 / 66)
    assert result.quantity == "energy"


def test_matrix_learns_speed_up_and_veer_by_bin():
    speeds = np.tile([4.5, 10.5], 20)
    site = record("s", np.tile([9, 10.5], 20), np.tile([110, 80], 20))
    result = run_mcp(site, record("r", [*speeds, 4.5, 10.5], 90), method="matrix")
    assert result.series["speed_ms"][-2:].to_list() == pytest.approx([9, 10.5])
    assert result.series["direction_deg"][-2:].to_list() == pytest.approx([110, 80])


def test_sectors_count_by_their_long_term_frequency():
    site = record("s", [10] * 10 + [5] * 10)
    result = run_mcp(site, record("r", [5] * 40, [0] * 10 + [180] * 30), method="ratio")
    assert result.long_term_mean_ms == pytest.approx(0.25 * 10 + 0.75 * 5)


def test_sector_edges():
    directions = [345, 360, 0, 15, 344.9]
    result = run_mcp(record("s", [5] * 5), record("r", [5] * 5, directions), method="ratio")
    counts = [one.concurrent_periods for one in result.by_sector]
    assert counts == [3, 1, *[0] * 9, 1]


def test_a_speed_with_no_direction_counts():
    reference = record("r", [5] * 10 + [15] * 10, [0] * 10 + [np.nan] * 10)
    result = run_mcp(record("s", [6] * 10), reference, method="ratio")
    assert result.long_term_mean_ms == pytest.approx(12)
    assert any("50% of the hours of r have no direction" in note for note in result.notes)


def test_veer_crosses_north():
    site = replace(CAMPAIGN, directions_deg=(REFERENCE.directions_deg[:HOURS] + 20) % 360)
    found = run_mcp(site, REFERENCE, method="linear").series["direction_deg"].to_numpy()
    assert found == pytest.approx((REFERENCE.directions_deg + 20) % 360, abs=1e-5)


def test_residuals_restore_the_spread_and_keep_the_mean():
    site, reference = stations(noise=0.5)
    plain = run_mcp(site, reference, method="rolling")
    noisy, again = (run_mcp(site, reference, method="rolling", residual_seed=1) for _ in "12")
    assert plain.residuals.spread_kept_pct < 90
    assert noisy.residuals.spread_kept_pct == pytest.approx(100, abs=3)
    assert noisy.series["speed_ms"].mean() == pytest.approx(plain.long_term_mean_ms, rel=1e-4)
    assert noisy.series["speed_ms"].min() >= 0
    assert noisy.series.equals(again.series)


def test_auto_keeps_the_energy_that_regression_loses():
    site, reference = stations(noise=0.5)
    campaign, truth = between(site, "2001", "2002"), np.mean(site.speeds_ms**3)
    cubes = {
        name: (run_mcp(campaign, reference, method=name).series["speed_ms"] ** 3).mean() / truth
        for name in ("auto", "linear")
    }
    assert cubes["auto"] == pytest.approx(1, abs=0.05)
    assert cubes["linear"] < 0.85


def test_multi_finds_a_planted_mixture():
    _, b, c = stations(3, noise=1.5)
    site = replace(b, name="s", speeds_ms=0.8 * b.speeds_ms + 0.3 * c.speeds_ms)
    result = run_mcp(between(site, "2001-01", "2001-04"), b, c, method="multi")
    assert result.long_term_mean_ms == pytest.approx(site.speeds_ms.mean(), rel=2e-3)


def test_auto_discounts_and_names_a_reference_that_broke():
    site, *references = stations(5, years=8)
    references[0] = scaled(references[0], 0.85, since="2005")
    result = run_mcp(between(site, "2008", "2009"), *references)
    # An even share of a 7.5% fall would be an error of 2%.
    assert result.long_term_mean_ms == pytest.approx(site.speeds_ms.mean(), rel=0.008)
    assert any(text.startswith("b is not consistent") for text in result.warnings)


def test_auto_ignores_an_unrelated_reference():
    unrelated = replace(stations(seed=5)[0], name="far")
    assert abs(run_mcp(CAMPAIGN, REFERENCE, unrelated).references[1].weight_pct) < 3


@pytest.mark.parametrize("method", ["auto", "linear"])
def test_a_short_reference_is_extended_from_a_long_one(method):
    site, long, short = stations(3, years=4)
    short = between(replace(site, name="short"), "2004", "2005")
    result = run_mcp(between(site, "2004", "2005"), long, short, method=method)
    assert (result.reference, round(result.long_term_years)) == ("short", 4)
    assert result.long_term_mean_ms == pytest.approx(site.speeds_ms.mean(), rel=0.01)


@pytest.mark.parametrize(("own_weather", "is_offset"), [(0.1, True), (1.0, False)])
def test_an_hours_lag_is_a_clock_offset_only_between_series_that_agree_well(own_weather, is_offset):
    # The shared weather correlates at 0.99 from hour to hour, so an hour costs 2% of r².
    r2_best = 1 / (1 + own_weather**2) ** 2
    assert suggests_clock_offset(r2_best * 0.99**2, r2_best) == is_offset


def test_a_gain_must_be_8_pct_of_what_is_left_unexplained_and_at_least_0_005():
    assert [suggests_clock_offset(now, 0.6) for now in (0.567, 0.569)] == [True, False]
    assert [suggests_clock_offset(now, 0.99) for now in (0.984, 0.986)] == [True, False]


def test_a_clock_offset_is_found():
    late = replace(REFERENCE, times=REFERENCE.times + 3)
    assert best_shift_h(r2_by_shift(CAMPAIGN, late)) == -3


def test_warnings_name_a_weak_correlation_and_missing_seasons():
    site, reference = stations(noise=1)
    text = " ".join(run_mcp(between(site, "2001-01", "2001-10"), reference).warnings)
    assert "is weak" in text
    assert "less than half of Oct, Nov, Dec." in text
    assert "is weak" not in " ".join(run_mcp(CAMPAIGN, REFERENCE).warnings)


def test_gaps_that_follow_the_direction_are_warned_of():
    shadowed = rows_of(CAMPAIGN, abs(CAMPAIGN.directions_deg - 180) > 15)
    assert "lacks much of the wind from 180°" in " ".join(run_mcp(shadowed, REFERENCE).warnings)
    assert "lacks" not in " ".join(run_mcp(CAMPAIGN, REFERENCE).warnings)


def test_uncertainty_grows_with_a_shorter_campaign_and_a_poorer_reference():
    site, poor = stations(noise=0.6)
    year = run_mcp(CAMPAIGN, REFERENCE).uncertainty_pct
    assert run_mcp(between(SITE, "2001-01", "2001-04"), REFERENCE).uncertainty_pct > year
    assert run_mcp(between(site, "2001", "2002"), poor).uncertainty_pct > year


def test_cross_validation_scores_months_that_the_fit_did_not_see():
    # Three months at 1, 1 and 2 times a steady reference: misses of +50%, +50% and -50%.
    reference = record("r", np.tile([4.0, 6.0], 372 * 3), start=np.datetime64("2001-07-01T00"))
    reference = replace(reference, times=reference.times + np.repeat([0, 0, 720], 744))
    site = replace(scaled(reference, 2, since="2001-10"), name="s")
    ratio = run_mcp(site, reference, compare=True).comparison[0]
    assert (ratio.method, ratio.cv_speed_rmse_pct) == ("ratio", pytest.approx(50))


def test_a_constant_reference_is_refused():
    with pytest.raises(WindyieldError, match=r"linear cannot be fitted.*r 5 to 5"):
        run_mcp(record("s", [6, 7, 8]), record("r", [5, 5, 5, 9]), method="linear")


def test_a_reference_that_barely_meets_the_campaign_cannot_set_the_long_term():
    site, old, new = stations(3, years=3)
    site, new = (between(one, "2003", "2004") for one in (site, new))
    # Two odd days are all that would tie the first two years to the site.
    result = run_mcp(site, new, scaled(between(old, "2001", "2003-01-03"), 1.3, since="2003"))
    assert result.long_term_mean_ms == pytest.approx(site.speeds_ms.mean())
    assert "is left out: it shares only 48 hours with a" in " ".join(result.warnings)
    kept = run_mcp(site, new, between(old, "2001", "2003-09"))
    assert kept.long_term_years == pytest.approx(3, abs=0.01)
    assert "may then be too small" in " ".join(kept.warnings)


def test_directions_come_from_the_next_reference_if_the_best_has_none():
    site, other = stations(2, years=1)
    result = run_mcp(site, record("no vane", site.speeds_ms), other)
    turn_deg = (result.series["direction_deg"].to_numpy() - site.directions_deg + 180) % 360 - 180
    assert result.reference == "no vane"
    assert np.median(np.abs(turn_deg)) < 10


def test_a_site_that_outlasts_its_reference_is_warned_of():
    site, other = stations(2, years=2)
    result = run_mcp(site, between(other, "2001", "2001-04"))
    assert any("Name the site first" in text for text in result.warnings)


@pytest.mark.parametrize(("until", "warned"), [("2001-02", True), ("2001-04", False)])
def test_the_uncertainty_of_under_three_months_is_said_to_be_too_small(until, warned):
    site, other = stations(2, years=1)
    result = run_mcp(between(site, "2001", until), other)
    assert any("calibrated from three months" in text for text in result.warnings) == warned
