"""Three turbines with SCADA, with and without a grid meter that shows 97% of their energy."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.accounts_by_hand import account, whole_months, with_gap
from support.meters import AT, WIND, readings, uncertainty_pct
from support.operating import month, record, severities, text_of
from windyield.analysis.operating.assessment import OperatingOptions, assess_farm
from windyield.analysis.operating.grid_meter import CommonTime
from windyield.analysis.operating.metering import Metering
from windyield.analysis.operating.performance import recent_periods, years_of_losses
from windyield.analysis.operating.site import metered_estimate
from windyield.analysis.site.assumptions import SiteAssumptions

ROWS = readings()
TURBINES = [account(name, row) for name, row in zip("ABC", ROWS, strict=True)]
GRID_KWH = 0.97 * ROWS.sum(axis=0)
DECEMBER = date(2020, 12, 1)


def assessed(accounts=TURBINES, grid_kwh=None, common_time=None, turbines=None, **dates):
    """`dates` are those of the first turbine."""
    records = [whole_months(each, rated_kw=3000) for each in accounts]
    records[0] = replace(records[0], **dates)
    if grid_kwh is not None:
        records.append(replace(record(grid_kwh), asset_id="grid"))
    metering = Metering(
        {each.asset_id: each for each in accounts},
        None if grid_kwh is None else "grid",
        common_time or {},
    )
    options = OperatingOptions(draws=100, turbines=turbines)
    return assess_farm(records, [WIND], options, metering).result


def warnings(result):
    return [
        code
        for code, severity in severities(result.limitations).items()
        if severity > 1 and code not in ("unreported-downtime", "reference-unchecked")
    ]


AT_TURBINES_KWH = assessed([replace(x, energy_is_scada=AT < 0) for x in TURBINES]).p50_kwh


def test_scada_alone_bears_a_stated_electrical_loss():
    result = assessed()
    assert (result.metering_point, result.p50_kwh) == ("turbines", approx(0.98 * AT_TURBINES_KWH))
    assert "2.0%" in text_of(result.limitations, "electrical-loss-assumed")
    assert not any("revenue meter" in each.note for each in result.uncertainty)
    # The months are compared with the P50 where they were measured.
    assert sum(each.p50_kwh for each in result.months[-12:]) == approx(AT_TURBINES_KWH)


@pytest.mark.parametrize("given_pct", [0, 1, 3.5])
def test_the_sites_own_electrical_loss_replaces_the_generic_one(given_pct):
    site = SiteAssumptions(losses_pct={"electrical": given_pct})
    found = metered_estimate(site, assessed())
    assert found.p50_kwh == approx(AT_TURBINES_KWH * (1 - given_pct / 100))
    assert text_of(found.limitations, "electrical-loss-assumed").count("%") == 1
    assert f"{given_pct:.1f}%" in text_of(found.limitations, "electrical-loss-assumed")


def test_a_grid_meter_gives_the_p50_and_no_loss_is_deducted_twice():
    result = assessed(grid_kwh=GRID_KWH)
    assert (result.metering_point, warnings(result)) == ("grid meter", [])
    assert result.p50_kwh == approx(0.97 * AT_TURBINES_KWH)
    assert [each.net_kwh for each in result.months] == approx(GRID_KWH)
    assert [each.loss_pct for each in result.grid_meter.months] == approx([3] * 60)
    found = metered_estimate(SiteAssumptions(losses_pct={"electrical": 2}), result)
    assert found.p50_kwh == approx(result.p50_kwh)
    assert "electrical-loss-metered" in severities(found.limitations)


def test_the_turbines_explain_the_grid_meters_losses():
    lost_kwh = ROWS[0] * 0.6 * (AT % 10 == 0)
    turbines = [account("A", ROWS[0] - lost_kwh, lost_kwh=lost_kwh), *TURBINES[1:]]
    result = assessed(turbines, GRID_KWH - 0.97 * lost_kwh)
    assert result.downtime_loss_pct == approx(100 * lost_kwh.sum() / GRID_KWH.sum(), rel=0.01)
    assert result.unreported_loss_pct == approx(0)


@pytest.mark.parametrize("is_read", [AT >= 54, AT < 58, AT < 20], ids=["new", "late", "ended"])
def test_the_turbines_stand_in_for_the_p50_but_not_for_the_actual(is_read):
    result = assessed(grid_kwh=np.where(is_read, GRID_KWH, np.nan))
    assert result.p50_kwh == approx(0.97 * AT_TURBINES_KWH)
    assert "97.0%" in text_of(result.limitations, "grid-meter-filled")
    _, total = recent_periods(result, result.p50_kwh)
    assert total.net_kwh == approx(GRID_KWH[is_read][-12:].sum())


def test_a_grid_meter_may_be_longer_than_the_scada():
    result = assessed([each.within(each.months[-4:]) for each in TURBINES], GRID_KWH)
    assert result.p50_kwh == approx(0.97 * AT_TURBINES_KWH)
    assert (result.grid_meter.measured_months, warnings(result)) == (4, [])


@pytest.mark.parametrize("is_in_mwh", [AT >= 0, AT == 59, AT < 30], ids=["all", "last", "half"])
def test_a_grid_meter_in_mwh_is_converted(is_in_mwh):
    result = assessed(grid_kwh=np.where(is_in_mwh, GRID_KWH / 1000, GRID_KWH))
    assert warnings(result) == ["meter-unit"]
    assert [each.net_kwh for each in result.months] == approx(GRID_KWH)


def test_a_grid_meter_that_covers_more_turbines_is_doubted_until_the_site_counts_them():
    result = assessed(TURBINES[:2], GRID_KWH)
    assert result.p50_kwh == approx(0.97 * AT_TURBINES_KWH)
    assert severities(result.limitations)["grid-meter-disagrees"] == 3
    assert uncertainty_pct(result) == approx(100 / 3, abs=1.5)
    counted = assessed(TURBINES[:2], GRID_KWH, turbines=3)
    assert (warnings(counted), uncertainty_pct(counted)) == (["grid-meter-turbines"], 0)


@pytest.mark.parametrize("factors", [0.75, np.where(AT == 57, 0.9, 1), np.where(AT == 57, 1.1, 1)])
def test_a_disagreement_is_a_warning(factors):
    result = assessed(grid_kwh=GRID_KWH * factors)
    assert "grid-meter-disagrees" in warnings(result)
    assert result.grid_meter.months[57].disagrees


def test_a_disagreement_in_the_newest_month_is_serious():
    for at, severity in ((57, 2), (59, 3)):
        result = assessed(grid_kwh=GRID_KWH * np.where(at == AT, 0.9, 1))
        assert severities(result.limitations)["grid-meter-disagrees"] == severity


def test_a_turbines_gap_is_no_disagreement_and_only_the_common_time_is_compared():
    turbines = [with_gap(with_gap(TURBINES[0], -1, 60), -2, 0, energy_kwh=np.nan), *TURBINES[1:]]
    common = {
        DECEMBER: CommonTime(3, 0.6, 1e6, 0.975e6),
        date(2020, 11, 1): CommonTime(2, 1, 1e6, 1.5e6),
    }
    result = assessed(turbines, GRID_KWH, common)
    november, december = result.grid_meter.months[-2:]
    assert (november.compared_pct, np.isnan(november.loss_pct)) == (0, True)
    assert (december.compared_pct, december.loss_pct) == approx((60, 2.5))
    assert (warnings(result), result.p50_kwh) == ([], approx(0.97 * AT_TURBINES_KWH))


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("coverage_pct", [95, 60])
def test_the_months_are_as_recorded_and_the_gap_stands_apart(count, coverage_pct):
    turbines = [with_gap(TURBINES[0], -3, coverage_pct), *TURBINES[1:count]]
    result, gap_kwh = assessed(turbines), ROWS[0, -3] * (1 - coverage_pct / 100)
    recorded_kwh = ROWS[:count, -12:].sum() - gap_kwh
    _, total = recent_periods(result, result.metered_p50_kwh)
    assert (total.net_kwh, years_of_losses(result)[-1].net_kwh) == approx((recorded_kwh,) * 2)
    assert total.adjustment_kwh == approx(gap_kwh, rel=0.1)


def with_a_in(is_there):
    return [TURBINES[0].within(TURBINES[0].months[is_there]), *TURBINES[1:]]


@pytest.mark.parametrize(
    ("is_there", "dates", "today"),
    [
        (AT >= 56, {"commissioned": month("2020-09")}, ROWS),
        (AT >= 40, {}, ROWS),
        (AT <= 55, {"decommissioned": month("2020-08")}, ROWS[1:]),
        (AT <= 40, {}, ROWS[1:]),
    ],
    ids=["new", "new with no date", "retired", "retired with no date"],
)
def test_a_grid_meters_p50_is_that_of_todays_turbines(is_there, dates, today):
    grid_kwh = GRID_KWH - 0.97 * ROWS[0] * ~is_there
    result = assessed(with_a_in(is_there), grid_kwh, **dates)
    assert result.p50_kwh == approx(0.97 * AT_TURBINES_KWH * today.sum() / ROWS.sum(), rel=0.01)
    assert [each.net_kwh for each in result.months] == approx(grid_kwh)
    assert "turbines-changed" in severities(result.limitations)
    assert not {"output-step", "grid-meter-disagrees"} & set(warnings(result))


@pytest.mark.parametrize("is_there", [AT >= 40, AT <= 40], ids=["start late", "end early"])
def test_a_turbine_has_not_come_or_gone_if_the_grid_meter_shows_no_change(is_there):
    result = assessed(with_a_in(is_there), GRID_KWH)
    assert result.p50_kwh == approx(0.97 * AT_TURBINES_KWH, rel=0.002)
    assert not {"turbines-changed", "meter-left-out"} & set(severities(result.limitations))
