"""A portfolio's months and budgets, with a made-up estimator whose P50 is the mean month × 12."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from support import operating
from support.portfolios import JUNE, NAN, assessment, estimate, history, meter, months_until
from windyield.analysis.limitations import Limitation
from windyield.analysis.operating.assessment import OperatingOptions
from windyield.analysis.operating.records import MonthlyIndex
from windyield.analysis.portfolio.portfolio import MeteredEstimator, Portfolio, PortfolioSite
from windyield.analysis.site.assumptions import SiteAssumptions
from windyield.common.errors import WindyieldError

# January has two thirteenths of a year's energy, and the other months one each.
SEASON = np.array([2] + [1] * 11)


def reference(count=48, last=JUNE):
    return MonthlyIndex(station_id="ERA5", months=months_until(last, count), level=np.ones(count))


def estimator(records, references):
    """It needs twelve months."""
    (record,) = records
    if record.months.size < 12:
        raise WindyieldError("Too short.")
    result = assessment(record)
    result.references = [SimpleNamespace(label="ERA5", history=history([1], usual_kwh=SEASON))]
    return result, estimate(12 * record.net_kwh.mean())


def member(*records, name="Alder", **changes):
    fields = {"references": [reference()], "estimator": estimator} | changes
    return PortfolioSite(site_id=name.lower(), name=name, records=records, **fields).checked()


def fund(*sites):
    return Portfolio("fund", "The fund", sites)


def test_the_real_estimator_applies_the_sites_own_losses_and_keeps_its_warnings():
    wind, far = operating.reference(), Limitation("The reference is far away.")
    site = SiteAssumptions(losses_pct={"electrical": 10}, turbines=1, rotor_diameter_m=1)
    estimator = MeteredEstimator("alder", site, OperatingOptions(draws=100), [far])
    metered, own = estimator([operating.record(operating.true_kwh(wind)[-36:])], [wind])
    assert metered.gross_kwh == approx(operating.true_long_term_kwh(wind), rel=0.02)
    assert own.p50_kwh == approx(0.9 * metered.p50_kwh)
    assert far in own.limitations
    assert "beyond-physics" not in {each.code for each in own.limitations}


def test_each_years_budget_is_the_p50_as_of_the_december_before():
    ends = []

    def watched(records, references):
        ends.append((str(records[0].months[-1]), str(references[0].months[-1])))
        return estimator(records, references)

    site = member(meter([130] * 12 + [260] * 12 + [999] * 6), estimator=watched)
    site.snapshot(JUNE - 1)
    budgets = site.snapshot(JUNE).budgets
    assert {year: each.basis for year, each in budgets.items()} == dict.fromkeys(
        (2020, 2021), "earlier P50"
    )
    assert budgets[2020].months_kwh == approx(120 * SEASON)
    assert budgets[2021].months_kwh == approx(180 * SEASON)
    assert ends == [
        ("2021-05", "2021-06"),
        ("2019-12", "2019-12"),
        ("2020-12", "2020-12"),
        ("2021-06", "2021-06"),
    ]


def test_a_record_that_was_too_short_in_december_has_todays_p50_as_its_budget():
    budgets = member(meter([130] * 14)).snapshot(JUNE).budgets
    assert [each.basis for each in budgets.values()] == ["present P50"] * 2
    assert budgets[2021].months_kwh == approx(120 * SEASON)


def test_a_report_on_december_needs_one_years_budget():
    assert list(member(meter([130] * 24)).snapshot(JUNE - 6).budgets) == [2020]
    assert list(member(meter([130] * 24)).snapshot(JUNE - 7).budgets) == [2019, 2020]


@pytest.mark.parametrize(
    ("given_kwh", "expected_kwh"), [(1300, 100 * SEASON), ([*range(12)], np.arange(12))]
)
def test_a_given_budget_is_spread_by_the_season_unless_it_is_monthly(given_kwh, expected_kwh):
    snapshot = member(meter([130] * 30), budget_kwh=given_kwh, share_pct=40).snapshot(JUNE)
    assert (snapshot.budgets[2021].basis, snapshot.share) == ("given", 0.4)
    assert snapshot.budgets[2021].months_kwh == approx(expected_kwh)


@pytest.mark.parametrize(
    ("references", "reason"),
    [
        ([reference()], "Too short."),
        ([], "It has no reference."),
        ([reference(), reference(0)], "It has no reference."),
    ],
)
def test_a_site_that_cannot_be_assessed_has_no_budget_and_says_why(references, reason):
    snapshot = member(meter([130] * 3), references=references).snapshot(JUNE)
    assert (snapshot.estimate, snapshot.budgets[2021].basis, snapshot.share) == (None, "none", 1)
    assert snapshot.budgets[2021].months_kwh == approx([NAN] * 12, nan_ok=True)
    assert reason in snapshot.limitations[0].text


def test_the_newest_complete_month_waits_only_for_meters_that_are_built_and_not_retired():
    retired = meter([50] * 3, JUNE - 4, decommissioned=JUNE - 3)
    farm = member(meter([50] * 8), meter([50] * 6, JUNE - 2), retired)
    portfolio = fund(farm, member(meter([50]), name="New"))
    assert (portfolio.newest_month, portfolio.complete_month()) == (JUNE, JUNE - 2)
    assert portfolio.late_sites(JUNE) == ["Alder"]
    assert (portfolio.has_reading(JUNE - 7), portfolio.has_reading(JUNE - 8)) == (True, False)


def test_a_site_that_had_not_begun_is_left_out_and_named():
    alder = member(meter([50, 60]), meter([7]), references=[])
    portfolio = fund(alder, member(meter([70]), name="New"))
    may = portfolio.report(JUNE - 1)
    assert ([each.name for each in may.sites], may.month.actual_kwh) == (["Alder"], 50)
    assert may.late[0].startswith("New had not begun to report by May 2021")
    assert portfolio.report(JUNE).late == ()


def test_a_month_that_no_site_has_is_refused():
    with pytest.raises(WindyieldError, match="The newest is for 2021-06"):
        fund(member(meter([50]))).report(JUNE + 1)


def test_a_months_inputs_are_its_energies_and_whether_it_has_wind():
    reported = meter([10, 50], lost_kwh=5, curtailed_kwh=2)
    estimated = meter([10, 60], lost_kwh=5, estimated_from="SCADA")
    site = member(reported, estimated, references=[reference(), reference(last=JUNE - 1)])
    assert fund(site).month_inputs(JUNE) == ([(50, 2, 57), (60, 0, 65)], [True, False])
