"""The owner's report on three turbines with SCADA, up to 2020."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.accounts_by_hand import account, whole_months, with_gap
from support.meters import AT, WIND, readings
from support.operating import month, record, severities, true_kwh
from windyield.analysis.operating.assessment import OperatingOptions
from windyield.analysis.operating.metering import Metering
from windyield.analysis.portfolio.portfolio import MeteredEstimator, Portfolio, PortfolioSite
from windyield.analysis.scada.causes import MonthlyCause
from windyield.analysis.site.assumptions import SiteAssumptions

ROWS = readings()
TURBINES = [account(name, row) for name, row in zip("ABC", ROWS, strict=True)]
GRID_KWH = 0.97 * ROWS.sum(axis=0)
JUNE, DECEMBER = month("2020-06"), month("2020-12")


def site(accounts=TURBINES, grid_kwh=None, name="Alder", losses_pct=None, **fields):
    records = [whole_months(each) for each in accounts]
    if grid_kwh is not None:
        records.append(replace(record(grid_kwh), asset_id="grid"))
    metering = Metering({x.asset_id: x for x in accounts}, None if grid_kwh is None else "grid")
    assumed, options = SiteAssumptions(losses_pct=losses_pct), OperatingOptions(draws=100)
    return PortfolioSite(
        site_id=name,
        name=name,
        records=[each for each in records if each.months.size],
        references=[WIND],
        estimator=MeteredEstimator(name, assumed, options, (), metering),
        metering=metering,
        **fields,
    )


def report(*sites, when=DECEMBER):
    return Portfolio("fund", "Fund", sites).report(when)


@pytest.mark.parametrize("coverage_pct", [95, 40])
def test_a_gap_is_a_line_of_its_own_and_the_released_parts_still_add_up(coverage_pct):
    result = report(site([with_gap(TURBINES[0], -4, coverage_pct), *TURBINES[1:]], budget_kwh=24e6))
    year, gap_kwh = result.year_to_date, ROWS[0, -4] * (1 - coverage_pct / 100)
    assert (year.budget_kwh, year.is_complete, result.has_gaps) == (approx(24e6), False, True)
    assert (year.lacks_readings, result.month.is_complete) == (False, True)
    assert result.by_month[-4].coverage_pct == approx((200 + coverage_pct) / 3, abs=1)
    assert (year.actual_kwh, year.unrecorded_kwh) == approx(
        (ROWS[:, -12:].sum() - gap_kwh, -gap_kwh)
    )
    parts = (
        year.budget_kwh,
        year.wind_kwh,
        year.downtime_kwh,
        year.curtailment_kwh,
        year.other_kwh,
    )
    assert sum(parts) == approx(year.actual_kwh)
    whole = report(site(budget_kwh=24e6)).year_to_date
    assert year.unexplained_kwh == approx(whole.other_kwh, abs=0.002 * 24e6)


def test_a_month_that_is_still_arriving_is_not_the_default_but_counts_when_asked_for():
    portfolio = Portfolio(
        "fund", "Fund", [site([with_gap(x, -1, 30, tail_h=520) for x in TURBINES])]
    )
    assert (portfolio.complete_month(), portfolio.newest_month) == (DECEMBER - 1, DECEMBER - 1)
    assert portfolio.report(DECEMBER).month.actual_kwh == approx(0.3 * ROWS[:, -1].sum())
    with_hole = site([with_gap(each, -1, 30) for each in TURBINES])
    assert Portfolio("fund", "Fund", [with_hole]).complete_month() == DECEMBER


def test_an_hour_from_the_next_months_file_does_not_bring_in_a_months_budget():
    result = report(site([with_gap(each, -4, 0.1) for each in TURBINES], budget_kwh=[2e6] * 12))
    assert (result.year_to_date.budget_kwh, result.year_to_date.is_complete) == (
        approx(22.002e6),
        False,
    )


def test_a_turbine_with_no_whole_month_counts():
    new = with_gap(account("D", ROWS[0, -1:]), -1, 50)
    assert report(site([*TURBINES, new])).month.actual_kwh == approx(
        ROWS[:, -1].sum() + ROWS[0, -1] / 2
    )


def test_the_electrical_loss_moves_the_p50_and_nothing_that_is_compared_with_the_turbines():
    none, five = (report(site(losses_pct={"electrical": x}), when=JUNE) for x in (0, 5))
    assert five.horizons[1].p50_kwh == approx(0.95 * none.horizons[1].p50_kwh)
    assert five.sites[0].electrical_loss_pct == approx(5)
    assert five.month.budget_kwh == approx(none.month.budget_kwh)
    assert five.forecast.p50_kwh == approx(none.forecast.p50_kwh)
    assert five.performance[-1].last_12_months_pct == approx(100, abs=1.5)


def test_the_grid_meter_gives_actual_and_revenue_and_the_turbines_the_losses():
    lost_kwh, causes = (
        2e5 * (AT == 59),
        [
            MonthlyCause(
                cause="Pitch fault",
                category="forced outage",
                stops=2,
                hours=93,
                lost_kwh=2e5,
                counts_as="downtime",
                asset_id="A",
                month=date(2020, 12, 1),
                stopped_h=93,
                is_continued=False,
            )
        ],
    )
    stopped = account(
        "A", ROWS[0] - lost_kwh, causes=causes, lost_kwh=lost_kwh, stopped_h=93 * (AT == 59)
    )
    grid_kwh = GRID_KWH - 0.97 * lost_kwh
    result = report(site([stopped, *TURBINES[1:]], grid_kwh, price_per_mwh=50, share_pct=50))
    assert (result.month.actual_kwh, result.month.downtime_kwh) == approx((grid_kwh[-1] / 2, -1e5))
    assert result.revenue[0].actual == approx(0.05 * grid_kwh[-1] / 2)
    available = result.availability["month"]
    assert (available.time_pct, available.energy_pct) == approx(
        (100 - 100 * 93 / 2232, 100 - 2e7 / ROWS[:, -1].sum())
    )
    assert [(x.asset_id, x.total_kwh) for x in result.largest_losses] == [("A", approx(1e5))]
    assert "“Pitch fault” (100 MWh)" in " ".join(result.summary)
    assert result.sites[0].electrical_loss_pct == approx(3)


def test_a_late_grid_meter_is_named_and_the_turbines_inform_only_the_forecast():
    late = site(grid_kwh=np.where(AT < 53, GRID_KWH, np.nan))
    assert Portfolio("fund", "Fund", [late]).complete_month() == JUNE - 1
    result = report(late, when=JUNE)
    assert np.isnan(result.month.actual_kwh) and "grid at Alder" in result.late[0]
    on_time = report(site(grid_kwh=GRID_KWH), when=JUNE)
    assert result.forecast.p50_kwh == approx(on_time.forecast.p50_kwh)


def test_the_months_before_a_new_grid_meter_are_missing_and_earlier_reports_use_the_turbines():
    new = site(grid_kwh=np.where(AT >= 56, GRID_KWH, np.nan))
    year = report(new).year_to_date
    assert (year.actual_kwh, year.is_complete) == (approx(GRID_KWH[-4:].sum()), False)
    # The year's P50 came from the turbines, and is taken at the grid like the actual.
    assert report(new).month.budget_kwh == approx(0.98 * report(site()).month.budget_kwh)
    before = report(new, when=JUNE)
    assert before.sites[0].metering_point == "turbines"
    assert "grid-meter-unread" in severities(before.limitations)


def test_the_forecast_deducts_a_turbine_that_still_stands():
    def forecast(standing_h):
        lost_kwh = ROWS[0] * 0.5 * (AT == 53)
        turbine = account(
            "A", ROWS[0] - lost_kwh, lost_kwh=lost_kwh, standing_h=standing_h * (AT == 53)
        )
        return report(site([turbine, *TURBINES[1:]]), when=JUNE)

    running, standing = forecast(0).forecast, forecast(372).forecast
    # As long again is half of July, for a third of the farm.
    july_kwh = 3 * true_kwh(WIND)[-174::12].mean()
    assert running.p50_kwh - standing.p50_kwh == approx(july_kwh / 6, rel=0.03)
    assert standing.p50_kwh - standing.p90_kwh > 1.5 * (running.p50_kwh - running.p90_kwh)
    assert "A, which has stood for 16 days" in forecast(372).summary[-1]
    assert forecast(48).forecast == running


def test_a_monthly_meter_with_no_output_stands_too():
    rows = [ROWS[0] * ((AT < 52) | (AT > 53)), *ROWS[1:]]
    meters = [
        account(x, row, energy_is_scada=False, losses_are_scada=False)
        for x, row in zip("ABC", rows, strict=True)
    ]
    (turbine,) = report(site(meters), when=JUNE).forecast.standing
    assert (turbine.asset_id, turbine.stood_days) == ("A", 61)


def test_a_finished_year_has_no_forecast_in_words_even_if_a_reading_is_missing():
    result = report(
        site([each.within(each.months[:-1]) if each.asset_id == "A" else each for each in TURBINES])
    )
    assert result.forecast.is_year_over and "should end" not in " ".join(result.summary)
    assert result.forecast.p50_kwh == approx(ROWS[:, -12:].sum(), rel=0.005)


def test_losses_with_no_logged_cause_are_not_listed_as_causes():
    unknown = MonthlyCause(
        cause="derating, no event logged",
        category=None,
        stops=0,
        hours=9,
        lost_kwh=1e5,
        counts_as="downtime",
        asset_id="A",
        month=date(2020, 12, 1),
        stopped_h=0,
        is_continued=False,
    )
    assert report(site([account("A", ROWS[0], causes=[unknown])])).causes == ()


def test_availability_weighs_the_sites_by_the_owners_energy():
    large = account("L", ROWS[0] * 2.7, lost_kwh=ROWS[0] * 0.3, stopped_h=74.4)
    result = report(site([large], share_pct=50), site([account("S", ROWS[0])], name="Birch"))
    # The owner has 1.5 parts that are 90% available, and one part that always is.
    available = result.availability["month"]
    assert (available.time_pct, available.energy_pct) == approx((94, 94))


def dark_for(booked, at, coverage_pct, **columns):
    known_h = booked.hours[at] * coverage_pct / 100
    return with_gap(booked, at, coverage_pct, known_h=known_h, **columns)


@pytest.mark.parametrize("made_share", [0.6, 1], ids=["outage", "lost link"])
def test_a_gap_is_an_outage_if_the_grid_meter_shows_no_output_and_else_unknown(made_share):
    turbines = [dark_for(each, -1, 60) for each in TURBINES]
    result = report(site(turbines, GRID_KWH * np.where(AT == 59, made_share, 1)))
    available, is_outage = result.availability["month"], made_share < 1
    assert (available.time_pct, available.energy_pct) == approx((100 * made_share,) * 2)
    assert available.unknown_pct == approx(0 if is_outage else 40, abs=1e-6)
    assert result.month.downtime_kwh == approx((made_share - 1) * ROWS[:, -1].sum())
    codes = severities(result.limitations)
    assert ("outage-in-gap" in codes, "months-with-gaps" in codes) == (is_outage, not is_outage)


def test_a_silent_turbine_that_the_grid_meter_lacks_is_like_one_that_reports_its_stop():
    made_kwh = ROWS[0] * np.select([AT < 52, AT == 52], [1, 0.25])
    hours, grid_kwh = TURBINES[0].hours, GRID_KWH - 0.97 * (ROWS[0] - made_kwh)
    stopped_h = hours * (1 - made_kwh / ROWS[0])
    stands = account(
        "A", made_kwh, lost_kwh=ROWS[0] - made_kwh, stopped_h=stopped_h, standing_h=stopped_h
    )
    silent = dark_for(TURBINES[0].within(TURBINES[0].months[:53]), -1, 25, tail_h=558)
    told, found = (report(site([x, *TURBINES[1:]], grid_kwh), when=JUNE) for x in (stands, silent))
    assert found.availability["month"].time_pct == approx(200 / 3)
    assert found.month.downtime_kwh == approx(-ROWS[0, 53], rel=0.05)
    assert [(x.asset_id, x.stood_days) for x in found.forecast.standing] == [("A", 53.25)]
    assert found.forecast.p50_kwh == approx(told.forecast.p50_kwh, rel=0.005)
    assert found.horizons[1].p99_kwh == approx(told.horizons[1].p99_kwh, rel=0.02)


def test_a_turbine_with_no_records_of_the_month_is_unknown_time():
    result = report(site([TURBINES[0].within(TURBINES[0].months[:-1]), *TURBINES[1:]], GRID_KWH))
    available = result.availability["month"]
    assert (available.time_pct, available.unknown_pct) == approx((100, 100 / 3))


@pytest.mark.parametrize("at", [50, 53], ids=["hole", "ends early"])
def test_the_turbines_value_a_grid_meters_gap_for_the_variance_and_the_forecast(at):
    # The 40% of the time that the meter lacks held only a tenth of the energy.
    meter = account("grid", GRID_KWH, energy_is_scada=False, losses_are_scada=False)
    meter = with_gap(meter, at, 60, energy_kwh=0.9 * GRID_KWH[at])
    partial = site(grid_kwh=np.where(at == AT, np.nan, GRID_KWH))
    partial.metering.accounts["grid"] = meter
    result, whole = (report(x, when=JUNE) for x in (partial, site(grid_kwh=GRID_KWH)))
    assert result.year_to_date.unrecorded_kwh == approx(-0.1 * GRID_KWH[at])
    assert result.forecast.p50_kwh == approx(whole.forecast.p50_kwh)
    row = result.by_month[at - 54]
    assert (row.is_complete, row.coverage_pct) == (False, approx(60))
    assert ("60% at Alder" in " ".join(result.late)) == (at == 53)


def test_with_no_grid_meter_a_turbine_that_falls_silent_is_taken_to_stand():
    silent = dark_for(TURBINES[0].within(TURBINES[0].months[:54]), -1, 20, tail_h=576)
    result = report(site([silent, *TURBINES[1:]]), when=JUNE)
    (turbine,) = result.forecast.standing
    assert (turbine.stood_days, turbine.is_silent) == (24, True)
    assert result.forecast.p50_kwh == approx(
        report(site(), when=JUNE).forecast.p50_kwh - 0.8 * ROWS[0, 53] - turbine.lost_kwh, rel=0.002
    )


@pytest.mark.parametrize("grid_kwh", [None, GRID_KWH - 0.97 * ROWS[0] * (AT - 56.5).clip(0, 1)])
def test_the_time_after_decommissioning_is_no_gap_and_the_summary_names_the_turbine(grid_kwh):
    last = TURBINES[0].within(TURBINES[0].months[:58])
    retired = site(
        [dark_for(last, -1, 50, service_h=372, unrecorded_kwh=0), *TURBINES[1:]], grid_kwh
    )
    retired.records[0] = replace(retired.records[0], decommissioned=month("2020-10"))
    result = report(retired)
    assert (result.has_gaps, result.year_to_date.is_complete) == (False, True)
    assert result.availability["year_to_date"].unknown_pct == approx(0)
    assert "A left service in Oct 2020" in result.summary[-1]
    assert not {"months-with-gaps", "grid-meter-disagrees"} & set(severities(result.limitations))


def test_a_gap_with_a_logged_stop_is_no_missing_record():
    stopped = with_gap(TURBINES[0], -1, 50, logged_outage_h=372, unrecorded_kwh=0)
    result = report(site([stopped, *TURBINES[1:]]))
    assert result.month.is_complete and "months-with-gaps" not in severities(result.limitations)
