"""Each limitation of the owner's report appears when it should, and only then."""

from datetime import date

import numpy as np
import pytest

from support.portfolios import JUNE, NAN, estimate, history, meter, site, wind
from windyield.analysis.limitations import Limitation
from windyield.analysis.portfolio.checks import check_late_data, check_sites
from windyield.analysis.portfolio.snapshot import Budget
from windyield.analysis.portfolio.wind import SiteWind


def reporting(net_kwh=(100,) * 14, **fields):
    return meter(net_kwh, **{"lost_kwh": 0} | fields)


def found(*sites):
    return [*check_late_data(sites), *check_sites(sites)]


def budgets(earlier_basis):
    return {2020: Budget(np.full(12, 100), earlier_basis), 2021: Budget(np.full(12, 100), "given")}


@pytest.mark.parametrize(
    ("snapshot", "codes"),
    [
        (site(reporting(), price_per_mwh=50, currency="EUR", share=0.01), []),
        (site(reporting(), price_per_mwh=50), ["no-currency"]),
        (site(reporting(), share=0.009), ["share-as-fraction"]),
        (site(reporting(), wind=SiteWind({})), ["no-wind-split"]),
        (site(reporting(), budgets=budgets("none")), ["no-budget"]),
        (site(reporting(), reporting([9] * 6), budgets=budgets("none")), ["no-budget"]),
        (site(reporting([100] * 6), budgets=budgets("none")), []),
        (site(reporting(), budgets=budgets("present P50")), ["budget-with-hindsight"]),
        (site(reporting(lost_kwh=[0] * 2 + [NAN] * 12)), ["downtime-in-rest"]),
        (site(reporting(lost_kwh=[0] * 3 + [NAN] * 11)), []),
        (site(reporting(estimated_from="SCADA"), reporting()), ["estimated-losses"]),
        (site(reporting(covered={date(2021, 5, 1): 0.99})), []),
        (site(reporting([100]), wind=wind([1])), []),
        (site(reporting(), limitations=(Limitation("", code="its-own"),)), ["its-own"]),
    ],
)
def test_what_a_site_lacks(snapshot, codes):
    assert [each.code for each in found(snapshot)] == codes


def test_late_sites_and_late_turbines_are_named_together():
    partly = site(reporting([50, NAN], asset_id="B2"), reporting([50, 50]), name="Birch")
    (late,) = found(site(reporting([100, NAN]), wind=wind([1], JUNE - 1)), partly)
    assert "no reading for Jun 2021 from Alder and B2 at Birch." in late.text


def test_a_late_reference_is_a_caution_only_where_no_other_has_the_month():
    late = history([1] * 12, JUNE - 1)
    alone = site(reporting([50, 50]), reporting([50, NAN]), wind=SiteWind({"ERA5": late}))
    helped = site(reporting([100]), wind=SiteWind({"ERA5": late, "x": history([1])}), name="Birch")
    _, caution, note = found(alone, helped)
    assert (caution.severity, note.severity) == (2, 1)
    assert "Jun 2021 is missing from ERA5, so at Alder " in caution.text
    assert "Jun 2021 is missing from ERA5, so at Birch " in note.text


def test_earlier_months_that_lack_a_reading_a_wind_index_or_some_records_are_named():
    patchy = reporting([50, NAN, 50, 50], covered={date(2021, 5, 1): 0.6})
    reading, index, records = found(site(patchy, reporting([50] * 4), wind=wind([1, 1])))
    assert "lacks readings for 1 month (Apr 2021)" in reading.text
    assert "covers 2 months (Mar 2021 and Apr 2021)" in index.text
    assert "as little as 60.0% of 1 month (May 2021)" in records.text


@pytest.mark.parametrize(
    ("changes", "times"),
    [
        # Against a P50 of 1,200 kWh a year.
        ({"budget_kwh": 200, "estimate": estimate()}, []),
        ({"budget_kwh": 50, "estimate": estimate()}, []),
        ({"budget_kwh": 210, "estimate": estimate()}, ["2.1"]),
        ({"budget_kwh": 49, "estimate": estimate()}, ["0.490"]),
        # Against the actual of 0.5 kWh.
        ({"budget_kwh": 1.5}, ["3.0"]),
        ({"budget_kwh": 1.5, "basis": "earlier P50"}, []),
    ],
)
def test_a_given_budget_that_is_off_by_over_a_factor_of_two(changes, times):
    texts = [each.text for each in found(site(reporting([0.5]), **changes))]
    assert [each.partition(" is ")[2].split()[0] for each in texts] == times


def test_a_budget_is_not_judged_against_no_output():
    assert found(site(reporting([0]))) == []


def test_the_cautions_of_the_sites_estimates_are_only_counted_when_there_are_over_ten():
    def texts(cautions):
        own = [
            Limitation("Serious.", 3),
            Limitation("A note.", 1),
            Limitation("The report has its own.", 2, "missing-readings"),
            *[Limitation("A caution.", 2, "short-record")] * cautions,
        ]
        return [x.text for x in found(site(reporting(), estimate=estimate(limitations=own)))]

    assert texts(9) == ["Alder: Serious.", *["Alder: A caution."] * 9]
    serious, counted = texts(10)
    assert serious == "Alder: Serious."
    assert "further warnings: short-record (10)." in counted
