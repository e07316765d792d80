from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.operating import MONTHS, month, record, reference, true_kwh, up_to
from windyield.analysis.months import hours_in
from windyield.analysis.operating.estimate import estimate_energy
from windyield.analysis.operating.holdout import (
    HoldoutOptions,
    PredictedYear,
    predict,
    predict_with_known_wind,
    references_as_of,
    score,
    scored_periods,
    size_class,
    to_table,
)
from windyield.analysis.operating.indices import reference_from_ltm
from windyield.analysis.operating.model import fit_asset

WIND = reference()
START = np.datetime64("2018-07")
NET_KWH = true_kwh(WIND)[-72:] * np.random.default_rng(2).normal(0.95, 0.06, 72)


def as_ltm(wind):
    ltm = np.convolve(wind.level * hours_in(MONTHS), np.ones(12), "valid")
    return reference_from_ltm("index", MONTHS[11:], 100 * ltm / ltm.mean())


def predict_later_years(months, references, start, **trial):
    trial = HoldoutOptions(start, **trial)
    periods = scored_periods(months, references, trial)
    return predict(months, references, references_as_of(references, start), periods, trial)


def fits(predictions):
    return np.array([(each.p50_kwh, each.sigma_pct) for each in predictions])


@pytest.mark.parametrize("form", [lambda wind: wind, as_ltm])
def test_nothing_after_the_date_changes_the_fit_or_its_sigma(form):
    before = predict_later_years(record(NET_KWH), [form(WIND)], START)
    spoilt_kwh = np.where(MONTHS[-72:] >= START, NET_KWH * (np.arange(72) % 3), NET_KWH)
    # 2019's wind is the one later thing that 2019's prediction may see.
    other_wind = (MONTHS >= START) & (MONTHS.astype("datetime64[Y]") != np.datetime64("2019"))
    stormy = replace(WIND, level=np.where(other_wind, 2 * WIND.level, WIND.level))
    after = predict_later_years(record(spoilt_kwh), [form(stormy)], START)
    assert after[0].actual_kwh != before[0].actual_kwh
    assert fits(after)[0] == approx(fits(before)[0], rel=1e-9)
    assert after[1].sigma_pct == approx(before[1].sigma_pct, rel=1e-9)


def test_it_tests_what_aep_would_have_reported():
    months, start = record(NET_KWH), np.datetime64("2018-01")
    then = estimate_energy(months.where(months.months < start), [WIND.where(start > MONTHS)])
    unknown = predict_later_years(months, [WIND], start, is_wind_known=False)
    assert [x.p50_kwh for x in unknown] == approx([x.p50_kwh for x in then.by_year[:3]])
    assert to_table(unknown)["p99_kwh"][0] == approx(then.horizons[1].p99_kwh)
    # Give 2018 the long term's mean wind, so that its prediction is the P50 itself.
    level, past = WIND.level.copy(), np.flatnonzero(start > MONTHS)[-180:]
    level[-36:-24] = [level[past[past % 12 == each]].mean() for each in range(12)]
    first = predict_later_years(months, [replace(WIND, level=level)], start)[0]
    assert first.p50_kwh == approx(then.p50_kwh, rel=1e-3)
    of_wind = ("inter-annual-variability", "long-term-mean", "long-term-length")
    wind_variance = sum(term.sigma_pct**2 for term in then.uncertainty if term.id in of_wind)
    assert first.sigma_pct**2 + wind_variance == approx(then.horizons[1].sigma_pct ** 2)


def test_several_years_are_scored_by_their_mean_and_must_all_be_whole():
    net = NET_KWH.copy()
    (mean,) = predict_later_years(record(net), [WIND], START, mean_of_years=2)
    single = predict_later_years(record(net), [WIND], START)
    assert (mean.year, mean.actual_kwh) == (2019, approx(net[-24:].sum() / 2))
    assert mean.p50_kwh == approx(np.mean([each.p50_kwh for each in single]), rel=1e-3)
    net[-3] = np.nan
    assert predict_later_years(record(net), [WIND], START, mean_of_years=2) == []


def test_a_year_counts_with_zero_months_but_not_with_missing_ones():
    net = NET_KWH.copy()
    net[-20], net[-5] = 0, np.nan
    (only,) = predict_later_years(record(net), [WIND], START)
    assert (only.year, only.actual_kwh) == (2019, approx(net[-24:-12].sum()))


def test_scores_by_hand():
    # With σ = 10%: P75 is 93.3, P90 87.2, P99 76.7, and the 80% interval ends at 112.8.
    scores = score(
        to_table([PredictedYear("a", 2020, 100, 10, kwh) for kwh in (0, 80, 90, 104, 115)])
    )
    assert (scores.p75_exceeded_pct, scores.p90_exceeded_pct) == (40, 60)
    assert (scores.p99_exceeded_pct, scores.coverage80_pct) == (80, 40)
    assert (scores.median_error_pct, scores.median_abs_error_pct) == approx((-10, 15))


def test_a_dead_year_never_passes_however_wide_the_interval():
    assert score(to_table([PredictedYear("a", 2020, 100, 90, 0)])).p90_exceeded_pct == 0


def test_the_median_sigma_and_the_number_of_rows():
    scores = score(to_table([PredictedYear("a", 2020, 100, x, 100) for x in (5, 6, 40)]))
    assert (scores.asset_years, scores.median_sigma_pct) == (3, 6)


def test_the_table_has_each_level_with_the_long_tail_below_the_p90():
    row = to_table([PredictedYear("a", 2020, 1000, 10, 900, tail=2)]).row(0, named=True)
    assert row == {
        "asset_id": "a",
        "year": 2020,
        "actual_kwh": 900,
        "p50_kwh": 1000,
        "p75_kwh": approx(1000 - 67.4),
        "p90_kwh": approx(1000 - 128.2),
        "p99_kwh": approx(1000 - 100 * (2.326 + 2 * (2.326 - 1.282) ** 2)),
        "sigma_pct": 10,
    }


@pytest.mark.parametrize(
    ("start", "options", "periods"),
    [
        ("2018-01", {}, [("2018-01", 12), ("2019-01", 12)]),
        ("2018-02", {}, [("2019-01", 12)]),
        ("2018-02", {"is_wind_known": False}, [("2019-01", 12), ("2020-01", 12)]),
        ("2017-01", {"mean_of_years": 2}, [("2017-01", 24)]),
        ("2017-02", {"mean_of_years": 2}, [("2018-01", 24)]),
        ("2017-02", {"mean_of_years": 3}, []),
    ],
)
def test_whole_years_are_scored_if_their_wind_is_there_or_not_needed(start, options, periods):
    found = scored_periods(
        record(NET_KWH), [up_to(WIND, "2020-12")], HoldoutOptions(month(start), **options)
    )
    assert [(str(each.months[0]), each.months.size) for each in found] == periods


def test_the_references_end_just_before_the_start():
    assert str(references_as_of([WIND], START)[0].months[-1]) == "2018-06"


def test_a_year_of_known_wind_by_hand():
    # With no trend of its own, the asset loses the fleets' 0.5% a year: for 2 years up to the first
    # year after its last month, June 2018, and for half a year more up to 2019.
    model = fit_asset(
        record(0.9 * true_kwh(WIND)[-66:-30], true_kwh(WIND)[-66:-30], MONTHS[-66:-30]),
        [WIND],
        100,
        0,
    )
    model = replace(model, years_ahead=2, history=replace(model.history, leverage=0))
    (found,) = predict_with_known_wind(
        model, [WIND], [record(NET_KWH[-24:-12], months=MONTHS[-24:-12])]
    )
    assert found.p50_kwh == approx(0.9 * true_kwh(WIND)[-24:-12].sum() * 0.995**2.5)
    # Meter and reference; breakdowns in the year and in the 3 of the record; and degradation.
    machines = 26 + 26 / 3 + (0.6 * 2.5) ** 2
    assert found.sigma_pct**2 == approx(0.5**2 + 2**2 + machines)
    assert found.tail == approx(3 * machines / found.sigma_pct**2)


def test_a_reference_that_was_left_out_then_is_not_used_later():
    months, trial = record(NET_KWH), HoldoutOptions(START)
    periods, then = scored_periods(months, [WIND], trial), references_as_of([WIND], START)
    both = predict(months, [reference(5, "other"), WIND], then, periods, trial)
    assert both == predict(months, [WIND], then, periods, trial)


@pytest.mark.parametrize(
    ("rated_kw", "turbines", "size"),
    [
        (99, None, "under 0.1 MW"),
        (100, 1, "0.1 to 0.5 MW"),
        (499, 1, "0.1 to 0.5 MW"),
        (500, 1, "0.5 to 2 MW"),
        (1999, 1, "0.5 to 2 MW"),
        (2000, 1, "2 MW and more"),
        (2000, 2, "plants"),
        (None, 1, "unknown size"),
    ],
)
def test_size_classes(rated_kw, turbines, size):
    assert size_class(record([1], rated_kw=rated_kw, turbines=turbines)) == size


def test_by_default_each_year_is_scored_if_its_wind_is_known():
    meter = record(NET_KWH[-25:])  # It begins in December 2018.
    found = scored_periods(meter, [up_to(WIND, "2020-12")], HoldoutOptions(month("2017-01")))
    assert [each.months.tolist() for each in found] == [MONTHS[-24:-12].tolist()]


def test_a_prediction_has_no_long_tail_unless_it_is_given_one():
    assert PredictedYear("a", 2020, 1000, 10, 900).exceeded_kwh(2) == approx(800)
