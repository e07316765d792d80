"""The sentences on the first page. Each site's budget is 100 kWh a month."""

import pytest

from support.portfolios import NAN, estimate, meter, site, wind
from windyield.analysis.portfolio.accounts import owners_report
from windyield.analysis.site.terms import make_term


def summary(*sites):
    return owners_report("fund", "The fund", sites, []).summary


def test_the_month_the_year_and_the_forecast():
    record = meter([100] * 5 + [88], lost_kwh=[0] * 5 + [30], curtailed_kwh=[0] * 5 + [2])
    known = estimate(1320, [make_term("meter", 10, "generic")])
    month, loss, year, forecast = summary(site(record, wind=wind([1.2]), estimate=known))
    assert "the site made 88.0 kWh, which is 12.0% below budget" in month
    assert "Downtime cost 30.0 kWh, the wind added 20.0 kWh and curtailment cost 2.00 kWh." in month
    assert "32.0 kWh, by T." in loss
    assert year.startswith("The year to date is 2.0% below budget")
    # 588 + 660 = 1,248 kWh, give or take 1.282 × 66.
    assert "1.25 MWh, 4.0% above budget, with an 80% chance of 1.16 MWh to 1.33 MWh" in forecast


@pytest.mark.parametrize(
    ("actual_kwh", "ending"),
    [
        (100.04, "on budget."),
        (100.06, "0.1% above budget."),
        (99.81, "0.2% below budget."),
        (100.21, "0.2% above budget. A gain of 0.21 kWh is not explained."),
    ],
)
def test_small_differences_are_not_mentioned(actual_kwh, ending):
    assert summary(site(meter([actual_kwh])))[0].endswith(ending)


def test_the_best_and_worst_are_among_the_sites_with_a_reading_and_a_budget():
    alder, birch = site(meter([90])), site(meter([80]), name="Birch")
    late = site(meter([90, NAN]), name="Late")
    unbudgeted = site(meter([90]), name="New", budget_kwh=NAN, basis="none")
    month, ranking, *_ = summary(alder, late, unbudgeted, birch)
    assert "the meters that have reported made 260 kWh" in month
    assert ranking == "Alder did best, 10.0% below budget, and Birch worst, 20.0% below budget."
    assert "did best" not in " ".join(summary(alder, late))


def test_the_largest_loss_is_that_of_the_month_if_it_is_notable():
    def text(june_kwh):
        earlier = meter([900, 900], lost_kwh=[50, 0])
        return " ".join(
            summary(site(earlier, meter([900] * 2, lost_kwh=[5, june_kwh], asset_id="U")))
        )

    assert "largest loss was 0.21 kWh, by U" in text(0.21)
    assert "largest loss" not in text(0.19)


@pytest.mark.parametrize(
    ("month", "openings"),
    [
        ("2021-01", ["In Jan 2021", "2021 should"]),
        ("2021-02", ["In Feb 2021", "The year to", "2021 should"]),
        ("2021-12", ["In Dec 2021", "The year is"]),
    ],
)
def test_january_has_no_year_to_date_and_december_no_forecast(month, openings):
    assert [each[:11] for each in summary(site(meter([90], month), month=month))] == openings
