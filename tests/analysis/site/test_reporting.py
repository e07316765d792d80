from types import SimpleNamespace

from pytest import approx

from windyield.analysis.change import change_pct
from windyield.analysis.site.reporting import p50_differs, total_loss_kwh, turbine_table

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


def test_a_p50_differs_beyond_one_in_a_million():
    differs = [p50_differs(2e6 + kwh, 2e6) for kwh in (-3, -1, 1, 3)]
    assert differs == [True, False, False, True]


def test_a_change_is_relative_to_the_previous_value():
    assert change_pct(90, 120) == approx(-25)
    assert change_pct(90, None) is None
