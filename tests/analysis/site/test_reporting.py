from types import SimpleNamespace

from pytest import approx

from windyield.analysis.change import change_pct
from windyield.analysis.site.reporting import changed_level, total_loss_kwh, turbine_table

SITE = SimpleNamespace(
    kind="screening", gross_kwh=1000.0, p50_kwh=900.0, per_turbine=(), site={"turbines": 2}
)


def test_the_loss_is_the_gross_energy_less_the_p50():
    assert total_loss_kwh(SITE) == 100


def test_turbines_without_a_layout_share_the_energy_equally():
    assert turbine_table(SITE).rows() == [("1", 500, 450), ("2", 500, 450)]


def test_turbines_with_their_own_meters_keep_their_own_energy():
    meters = SimpleNamespace(turbines=[SimpleNamespace(asset_id="A", net_kwh=700.0)])
    farm = SimpleNamespace(**vars(SITE) | {"kind": "operating", "details": meters})
    assert turbine_table(farm).rows() == [("A", 700)]


def test_a_p_value_has_changed_beyond_one_in_a_million():
    def changed(p50_kwh=2e6, ten_years_kwh=1.8e6, one_year_kwh=1.7e6):
        p90s = {10: ten_years_kwh, 1: one_year_kwh}
        now = SimpleNamespace(
            p50_kwh=p50_kwh, horizons={n: SimpleNamespace(p90_kwh=x) for n, x in p90s.items()}
        )
        then = {"p50_kwh": 2e6, "horizons": {"10": {"p90_kwh": 1.8e6}, "1": {"p90_kwh": 1.7e6}}}
        return changed_level(now, then)

    assert [changed(2e6 + kwh) for kwh in (-3, -1, 1)] == [("P50", 2e6), None, None]
    assert changed(ten_years_kwh=1.81e6) == ("ten-year P90", 1.8e6)
    assert changed(one_year_kwh=1.71e6) == ("one-year P90", 1.7e6)


def test_a_change_is_relative_to_the_previous_value():
    assert change_pct(90, 120) == approx(-25)
    assert change_pct(90, None) is None
