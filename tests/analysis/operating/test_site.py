from dataclasses import replace

import polars as pl
import pytest
from pytest import approx

from support.operating import exact_result, record, text_of
from windyield.analysis.limitations import Limitation
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.site import (
    OperatingInputs,
    credible_turbines,
    estimate,
    registered_mean,
)
from windyield.analysis.site.assumptions import SiteAssumptions

ASSET = {"asset_id": "T1", "rated_kw": 2000, "rotor_diameter_m": 100, "hub_height_m": 80}
UNMEASURED = ASSET | {"rotor_diameter_m": None, "hub_height_m": None}


def estimated(site=(), **inputs):
    inputs = {"assessment": exact_result(), "assets": [ASSET]} | inputs
    return estimate(OperatingInputs(site=SiteAssumptions(**dict(site)), **inputs))


def with_months(**changes):
    """Each month has a P50 of 1,000 MWh, and there are no losses."""
    months = tuple(replace(each, p50_kwh=1e6, **changes) for each in exact_result().months)
    return replace(exact_result(), months=months, losses=(), gross_kwh=12e6, p50_kwh=12e6)


def test_the_sites_losses_come_on_top_of_the_meters():
    found = estimated({"losses_pct": {"electrical": 2}})
    assert found.p50_kwh == approx(0.98 * exact_result().p50_kwh)
    assert estimated().p50_kwh == approx(exact_result().p50_kwh)
    assert (found.details.rank, found.details.turbines) == (None, ())


@pytest.mark.parametrize(
    ("site", "second_kw", "rated_kw"),
    [
        ({}, 500, 2500),
        ({}, None, None),
        ({"rated_kw": 3000}, None, 6000),
        ({"rated_kw": 3000, "turbines": 5}, None, 15_000),
    ],
)
def test_the_rating_is_the_given_one_or_the_registers(site, second_kw, rated_kw):
    assert estimated(site, assets=[ASSET, ASSET | {"rated_kw": second_kw}]).rated_kw == rated_kw


def test_the_registers_mean_leaves_out_unknown_values():
    assets = [ASSET, UNMEASURED, ASSET | {"hub_height_m": 100}]
    assert registered_mean(assets, "hub_height_m") == 90
    assert registered_mean([UNMEASURED], "hub_height_m") is None


def test_a_farms_turbines_share_its_p50_and_are_not_compared_with_the_register():
    meters = MeterGrid([record([30] * 12), record([10] * 12)])
    found = estimated({"turbines": 2}, meters=meters)
    assert [each.net_kwh / found.p50_kwh for each in found.details.turbines] == approx([0.75, 0.25])
    assert text_of(found.limitations, "asset-mismatch") == ""


def test_only_turbines_with_a_credible_yield_are_peers():
    sound = {
        "gaep_kwh_m2": 0.5,
        "excluded": None,
        "capacity_factor_pct": 30,
        "specific_power_w_m2": 300,
    }
    changes = [
        {},
        {"excluded": "no atlas value"},
        {"excluded": "another reason"},
        {"gaep_kwh_m2": 0},
        {"capacity_factor_pct": 95},
        {"specific_power_w_m2": 5},
    ]
    turbines = pl.DataFrame([sound | each for each in changes]).with_row_index()
    assert credible_turbines(turbines)["index"].to_list() == [0, 1]


def test_an_asset_is_ranked_if_it_is_among_the_peers():
    peers = pl.DataFrame({"asset_id": [f"T{n}" for n in range(12)], "gaep_kwh_m2": range(12)})
    rank = estimated(peers=peers).details.rank
    assert (rank.place, rank.turbines) == (11, 12)
    assert estimated(peers=peers.tail(10)).details.rank is None


@pytest.mark.parametrize(
    ("years", "from_ltm", "normal"),
    [
        (9, False, "the 9-year mean"),
        (9, True, "the index’s normal"),
        (10, True, "the 10-year mean"),
    ],
)
def test_the_wind_is_compared_with_the_shortest_long_term(years, from_ltm, normal):
    (long,) = exact_result().references
    references = (long, replace(long, years=years, from_ltm=from_ltm))
    result = replace(exact_result(), references=references, windiness_pct=97)
    assert estimated(assessment=result).findings[0].endswith(f"was 97% of {normal}.")


def test_the_last_year_is_told_with_its_wind_if_that_is_known():
    _, text = estimated(assessment=with_months(net_kwh=1.005e6, fitted_kwh=0.1e6)).findings
    assert text.endswith("0.5% above the P50. Their wind index was 90.0% below normal.")
    assert "gaps" not in text
    _, text = estimated(assessment=with_months(net_kwh=0.9e6, fitted_kwh=0)).findings
    assert text.endswith("10.0% below the P50.")


def test_gaps_are_stated_and_the_references_agreement_is_taken_from_the_limitations():
    *months, last = exact_result().months
    months.append(replace(last, adjustment_kwh=50_000))
    step = Limitation("A step.", 2, "reference-step")
    found = estimated(assessment=replace(exact_result(), months=months, limitations=(step,)))
    assert "would add about 50.0 MWh" in found.findings[1]
    assert found.details.consistency == "A step."
    agreeing = estimated(assessment=replace(exact_result(), limitations=()))
    assert "agree through the years" in agreeing.details.consistency


@pytest.mark.parametrize(
    ("site", "hub_height_m", "asset", "is_mismatch"),
    [
        ({}, None, ASSET, False),
        ({"turbines": 2}, None, ASSET, True),
        ({"turbines": 2, "rotor_diameter_m": 90}, 90, UNMEASURED, False),
        ({"rotor_diameter_m": 104}, 77, ASSET, False),
        ({"rotor_diameter_m": 106}, None, ASSET, True),
        ({}, 75, ASSET, True),
        ({}, 75, ASSET | {"hub_height_m": 1}, True),
        ({}, 75, ASSET | {"hub_height_m": 0.1}, False),
    ],
)
def test_a_site_that_differs_from_the_register_is_told(site, hub_height_m, asset, is_mismatch):
    found = estimated(site, hub_height_m=hub_height_m, assets=[asset])
    assert bool(text_of(found.limitations, "asset-mismatch")) == is_mismatch
