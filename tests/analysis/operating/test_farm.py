"""Farms whose true record is known. That of `grid_of` has the shares 0.2, 0.3 and 0.5."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.operating import month, months_from, record, reference, severities, text_of, true_kwh
from windyield.analysis.limitations import CAUTION, NOTE
from windyield.analysis.operating.farm import check_farm, check_unread, farm_record, ranked_turbines
from windyield.analysis.operating.meter_grid import MeterGrid

NAN = np.nan
TRUE_KWH = true_kwh(reference())[-60:]


def grid_of(change=lambda months: None, **last):
    months = np.outer([0.2, 0.3, 0.5], TRUE_KWH)
    change(months)
    meters = [replace(record(row), asset_id=name) for name, row in zip("ABC", months, strict=True)]
    return MeterGrid([*meters[:2], replace(meters[2], **last)])


def codes(grid):
    return [(each.code, each.severity) for each in check_farm(grid)]


def test_sound_meters_add_up():
    grid = grid_of()
    assert grid.shares == approx([0.2, 0.3, 0.5])
    assert farm_record(grid).net_kwh == approx(TRUE_KWH)
    assert codes(grid) == []


def test_a_late_start_and_missed_months_do_not_bend_the_record():
    def change(months):
        months[2, :30], months[0, [40, 41, 59]] = np.nan, np.nan
        months[2, 30:32] *= 0.4

    farm = farm_record(grid_of(change))
    assert farm.net_kwh == approx(TRUE_KWH)
    assert farm.gross_kwh == approx(TRUE_KWH)


def test_a_breakdown_is_a_loss_and_lowers_the_rank():
    def change(months):
        months[2, -5:-3] *= [0, 0.5]

    grid = grid_of(change)
    farm, lost_kwh = farm_record(grid), 0.5 * TRUE_KWH[-5] + 0.25 * TRUE_KWH[-4]
    assert farm.gross_kwh == approx(TRUE_KWH)
    assert (farm.gross_kwh - farm.net_kwh).sum() == approx(lost_kwh)
    ranks = ranked_turbines(grid, 100, 90)
    assert [(x.turbine_id, x.net_kwh) for x in ranks] == [
        ("C", approx(45)),
        ("B", approx(27)),
        ("A", approx(18)),
    ]
    assert ranks[0].lost_kwh == approx(lost_kwh)


def test_a_retired_turbine_leaves_the_whole_record():
    def change(months):
        months[2, -20:] = np.nan

    silent, dated = grid_of(change), grid_of(change, decommissioned=np.datetime64("2019-04"))
    assert farm_record(silent).net_kwh == approx(0.5 * TRUE_KWH)
    assert (codes(silent), codes(dated)) == ([("meter-left-out", 3)], [("meter-left-out", 1)])


def test_a_turbine_that_stopped_lately_is_a_serious_warning():
    def change(months):
        months[0, -4:] = 0

    assert ("meter-stopped", 3) in codes(grid_of(change))


def pair(first, second, **fields):
    """Two meters. `fields` are those of the second."""
    return MeterGrid([record(first, asset_id="A"), record(second, asset_id="B", **fields)])


def test_every_energy_is_summed_and_a_missing_meter_is_filled_in_by_its_share():
    first = record([80, 160, 80], [100, 200, 100], curtailed_kwh=[5, 10, 5], icing_kwh=[2, 4, 3])
    second = record([270, 540, NAN], [300, 600, NAN], curtailed_kwh=[15, 0, 0], icing_kwh=[1, 1, 0])
    grid = MeterGrid([first, second])
    farm = farm_record(grid)
    # The first meter has a quarter of the gross energy.
    assert farm.net_kwh == approx([350, 700, 320])
    assert farm.gross_kwh == approx([400, 800, 400])
    assert farm.curtailed_kwh == approx([20, 10, 20])
    assert farm.icing_kwh == approx([3, 5, 12])
    assert grid.downtime_kwh == approx(np.array([[13, 26, 12], [14, 59, NAN]]), nan_ok=True)
    assert (farm.downtime_reported.tolist(), farm.estimated_from) == ([True] * 3, "")


def test_downtime_is_never_negative_and_is_reported_only_if_every_meter_reports_it():
    grid = pair([100, 100], [100, 100], gross_kwh=[100, 100], icing_kwh=[5, 0])
    assert grid.downtime_kwh.tolist() == [[0, 0], [0, 0]]
    assert not farm_record(grid).downtime_reported.any()


def test_a_month_with_no_reading_is_left_out_and_one_with_no_output_has_no_gross_energy():
    farm = farm_record(pair([100, NAN, 0, 100], [100, NAN, 0, 100]))
    assert farm.net_kwh.tolist() == [200, 0, 200]
    assert farm.gross_kwh == approx([200, NAN, 200], nan_ok=True)


@pytest.mark.parametrize(("kwh", "shortfall_kwh"), [(84, 16), (86, 0), (0, 100), (0.5, 99.5)])
def test_a_month_under_85_pct_of_the_usual_share_is_a_shortfall(kwh, shortfall_kwh):
    grid = pair([200] * 7, [100] * 6 + [kwh])
    assert grid.shortfall_kwh == approx(np.array([[0] * 7, [0] * 6 + [shortfall_kwh]]))


@pytest.mark.parametrize(("curtailed_kwh", "gross_kwh"), [(30, 300), (120, 320)])
def test_curtailed_energy_is_no_shortfall(curtailed_kwh, gross_kwh):
    grid = pair([200] * 7, [100] * 6 + [0], curtailed_kwh=[0] * 6 + [curtailed_kwh])
    assert grid.shortfall_kwh[1, -1] == approx(max(100 - curtailed_kwh, 0))
    assert farm_record(grid).gross_kwh[-1] == approx(gross_kwh)


def test_estimated_losses_are_told_as_a_share_of_the_gross_energy():
    grid = pair([200] * 10, [100] * 9 + [40], estimated_from="SCADA")
    assert "2.0% of the gross" in text_of(check_farm(grid), "estimated-losses")  # 60 of 3,000
    assert farm_record(grid).estimated_from == "SCADA and the other turbines"


def test_the_farms_facts_come_from_its_meters():
    january, may = date(2020, 1, 1), date(2020, 5, 1)
    first = record(
        [1] * 12, commissioned="2010-05", rated_kw=2000, covered={january: 0.9, may: 0.7}
    )
    second = record(
        [1] * 12, commissioned="2008-03", rated_kw=500, turbines=3, covered={january: 0.8}
    )
    farm = farm_record(MeterGrid([first, second]))
    assert (str(farm.commissioned), farm.rated_kw, farm.turbines) == ("2008-03", 2500, 4)
    assert farm.covered == {january: 0.8, may: 0.7}
    unknown = farm_record(MeterGrid([first, record([1] * 12)]))
    assert (unknown.commissioned, unknown.rated_kw) == (None, None)


@pytest.mark.parametrize(("names", "name"), [("ABC", "A, B and C"), ("ABCD", "A and 3 others")])
def test_a_farm_is_named_after_its_meters(names, name):
    assert farm_record(MeterGrid([record([1], asset_id=x) for x in names])).asset_id == name


@pytest.mark.parametrize(
    ("idle", "code"),
    [(2, None), (3, "meter-stopped"), (11, "meter-stopped"), (12, "meter-left-out")],
)
def test_a_turbine_is_stopped_after_three_idle_months_and_retired_after_twelve(idle, code):
    grid = pair([0.5] * 24, [0.5] * (24 - idle) + [0] * idle)
    assert grid.is_present.tolist() == [True, idle < 12]
    assert [x for x, _ in codes(grid) if x.startswith("meter-")] == ([code] if code else [])


@pytest.mark.parametrize(("months", "is_present"), [(12, True), (13, False)])
def test_a_new_meter_with_no_output_yet_belongs_to_the_farm_for_a_year(months, is_present):
    grid = pair([1] * 24, [0] * months)
    assert grid.is_present.tolist() == [True, is_present]
    assert [str(each) for each in grid.last_output] == ["2020-12", "2018-12"]


@pytest.mark.parametrize(("last", "is_present"), [("2020-12", False), ("2021-01", True)])
def test_a_decommissioned_turbine_is_left_out_unless_none_would_remain(last, is_present):
    grid = pair([1] * 12, [1] * 12, decommissioned=month(last))
    assert grid.is_present.tolist() == [True, is_present]
    assert MeterGrid([grid.records[1]] * 2).is_present.all()


def test_a_silent_turbine_with_a_later_decommissioning_date_is_a_serious_warning():
    grid = pair([1] * 24, [1] * 6 + [0] * 18, decommissioned=month("2022-01"))
    assert "B has had no output since Jun 2019" in text_of(check_farm(grid), "meter-left-out")


@pytest.mark.parametrize(("now", "after_its_last"), [("2021-01", True), ("2021-02", False)])
def test_a_reading_is_due_from_the_first_one_until_decommissioning(now, after_its_last):
    grid = pair([1] * 4, [1, 1], decommissioned=month("2021-02"))
    assert grid.is_due(months_from("2020-10", 4), month(now)).tolist() == [
        [True] * 4,
        [False, True, True, after_its_last],
    ]


def test_no_reading_is_due_of_a_retired_turbine():
    grid = pair([1] * 24, [1] * 6 + [NAN] * 18)
    assert grid.is_due(months_from("2019-06", 2), month("2020-12"))[1].tolist() == [True, False]


@pytest.mark.parametrize(
    ("opening", "commissioned", "start_up"),
    [
        ([0.2, 0.2], None, 0),  # Its first output is the farm's first month, so it may be old.
        ([0, 0.2, 0.2], None, 3),
        ([0, 1], None, 2),  # The month of first output is seldom whole.
        ([0.2, 1, 0.2], "2018-01", 1),
        ([1, 1, 1], "2018-02", 2),
        ([0.2] * 14, "2018-01", 12),
    ],
)
def test_start_up_is_the_low_opening_of_a_new_turbine(opening, commissioned, start_up):
    energy = [0.5 * each for each in opening + [1] * (36 - len(opening))]
    grid = pair([1] * 36, energy, commissioned=commissioned)
    assert grid.is_starting.tolist() == [[False] * 36, [n < start_up for n in range(36)]]
    assert not grid.shortfall_kwh[1, :start_up].any()
    assert not MeterGrid([grid.records[1]]).is_starting.any()


def test_a_starting_turbine_does_not_set_what_is_expected():
    grid = pair([100] * 8, [130] + [100] * 7, commissioned="2020-05")
    assert grid.shares == approx([0.5, 0.5])
    grid = pair([100] * 8, [110] + [100] * 7, commissioned="2020-05")
    assert grid.expected_kwh == approx(np.full((2, 8), 100))


def test_a_month_in_which_all_turbines_start_is_kept():
    new = record([10, 100, 100], commissioned="2020-10")
    assert farm_record(MeterGrid([new, new])).net_kwh == approx([20, 200, 200])


def test_shares_are_linked_through_turbines_that_ran_together():
    # The first and the last never overlap, but each is compared with the second.
    rows = [[10] * 4 + [NAN] * 4, [20] * 4 + [22] * 4, [NAN] * 4 + [55] * 4]
    grid = MeterGrid([record(row, commissioned="2000-01") for row in rows])
    assert grid.shares == approx(np.array([1, 2, 5]) / 8, rel=1e-4)
    assert not grid.is_low.any()


def test_a_turbine_that_never_ran_beside_another_gets_its_share_by_rating():
    meters = [record([10, 10], rated_kw=1000), record([30, 30], rated_kw=1000)]
    grid = MeterGrid([*meters, record([0], rated_kw=500)])
    assert grid.shares == approx([0.2, 0.6, 0.2])
    # The first and third each ran beside the second, so they are compared only through it.
    rows = [[10, 10, NAN], [20, 20, 20], [NAN, NAN, 50], [NAN, NAN, 0]]
    grid = MeterGrid([record(row, commissioned="2000-01", rated_kw=1000) for row in rows])
    assert grid.shares == approx(np.array([10, 20, 50, 80 / 3]) / (80 + 80 / 3), rel=1e-3)
    assert pair([10, NAN], [30]).shares == approx([0.5, 0.5])


@pytest.mark.parametrize(("months", "is_unsure"), [(5, True), (6, False)])
def test_a_share_from_under_six_months_is_unsure(months, is_unsure):
    grid = pair([1] * 12, [1] * months, commissioned="2000-01")
    assert ("meter-share-unsure" in severities(check_farm(grid))) == is_unsure
    assert ("only 5 months" in text_of(check_farm(grid), "meter-share-unsure")) == is_unsure


@pytest.mark.parametrize(
    ("kwh", "missing", "severity", "words"),
    # The share filled in is that of the second meter, times that of its missing months in 20.
    [
        (500, 10, NOTE, "25.0%"),
        (510, 10, CAUTION, "25.5%"),
        (11, 1, NOTE, "0.1%"),
        (9, 1, None, ""),
    ],
)
def test_months_that_are_filled_in_are_told(kwh, missing, severity, words):
    found = list(
        check_farm(pair([1000 - kwh] * 20, [kwh] + [NAN] * missing + [kwh] * (19 - missing)))
    )
    assert severities(found).get("meter-months-filled") == severity
    assert text_of(found, "meter-months-filled").startswith(words)


def test_the_ranking_by_hand():
    # Of 24 months, B is at 300 gross in the first twelve and 330 in the last. It loses 30 in each.
    gross = np.repeat([300.0, 330], 12)
    small = record([100] * 24, asset_id="A", rated_kw=500)
    large = record(gross - 30, gross, asset_id="B", rated_kw=2000)
    best, worst = ranked_turbines(MeterGrid([large, small]), 830, 415)
    assert vars(worst) == {
        "turbine_id": "B",
        "rank": 2,
        "share_pct": approx(100 * 630 / 830),
        "gross_kwh": approx(630),
        "net_kwh": approx(315),
        "rated_kw": 2000,
        "months": 12,
        "recent_kwh": approx(12 * 300),
        # It has four fifths of the rating, so 320 of the farm's 400 would be average.
        "against_farm_pct": approx(100 * (300 / 320 - 1)),
        "against_own_share_pct": approx(100 * (330 / (430 * 630 / 830) - 1)),
        "lost_kwh": approx(12 * 30),
        "last_output": date(2020, 12, 1),
    }
    assert (best.turbine_id, best.rank, best.against_farm_pct) == ("A", 1, approx(25))


def test_a_turbine_is_compared_only_in_its_own_months_and_a_retired_one_has_no_rank():
    rows = {"A": [0.01] * 24, "B": [0.01] * 23 + [NAN], "C": [0.01] * 6 + [0] * 18}
    ranks = ranked_turbines(MeterGrid([record(x, asset_id=name) for name, x in rows.items()]), 1, 1)
    found = {x.turbine_id: (x.months, x.share_pct, x.against_farm_pct) for x in ranks}
    assert found["A"] == approx((12, 50, 0)) and found["B"] == approx((11, 50, 0))
    assert (ranks[2].turbine_id, ranks[2].rank, ranks[2].share_pct) == ("C", None, 0)


@pytest.mark.parametrize("kwh", [0.01, 100])
def test_a_low_month_is_found_whatever_the_wind_and_the_turbines_sizes(kwh):
    wind = np.array([1, 4, 2, 0.25, 1, 3, 0.5])
    rows = np.outer([kwh, 3 * kwh, 9 * kwh], wind)
    rows[0, 1] *= 0.8
    assert np.argwhere(MeterGrid([record(row) for row in rows]).is_low).tolist() == [[0, 1]]


def test_sizes_are_equal_unless_every_rating_is_known():
    assert pair([1], [1], rated_kw=500).sizes.tolist() == [1, 1]


def test_a_month_that_a_turbine_ran_alone_does_not_set_its_size():
    grid = pair([100, 100, 300, 400], [300, 300, 0, 0])
    assert grid.shares == approx([0.25, 0.75])


def test_an_asset_with_no_record_is_named():
    (found,) = check_unread(["T1", "T2"], [record([1])])
    assert (found.text.split()[0], found.severity) == ("T2", 3)
