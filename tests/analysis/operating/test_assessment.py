from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pytest
from pytest import approx

from support.operating import record, reference, severities, text_of, true_kwh, true_long_term_kwh
from windyield.analysis.limitations import SERIOUS, Limitation
from windyield.analysis.operating.all_assets import AssetInputs, assess_assets
from windyield.analysis.operating.assessment import OperatingOptions, assess_asset, assess_farm
from windyield.common.errors import WindyieldError

WIND = reference()
TRUE_KWH = true_kwh(WIND)[-36:]
METER = record(TRUE_KWH, TRUE_KWH, rated_kw=3000, turbines=1)
DEFAULTS = OperatingOptions(draws=100)


def assess(meter=METER, **options):
    return assess_asset(meter, [WIND], replace(DEFAULTS, **options))


def farm(*shares, **fields):
    return [record(share * TRUE_KWH, asset_id=f"T{n}", **fields) for n, share in enumerate(shares)]


def breakdowns_pct(result):
    return next(term.sigma_pct for term in result.uncertainty if term.id == "breakdowns")


def test_the_record_can_begin_later():
    assert assess(record_from=date(2019, 3, 15)).first_month == date(2019, 3, 1)
    with pytest.raises(WindyieldError, match="has 1 months"):
        assess(record_from=date(2020, 12, 1))
    with pytest.raises(WindyieldError, match=r"ends in 2020-12, before record_from \(2021-01\)"):
        assess(record_from=date(2021, 1, 1))


@pytest.mark.parametrize(
    ("start", "until", "years"),
    [
        (datetime(2003, 1, 1), datetime(2013, 1, 1), slice(2, 12)),
        (datetime(2003, 1, 1), None, slice(2, 20)),
        (None, datetime(2017, 1, 1), slice(1, 16)),
    ],
)
def test_the_long_term_can_be_limited(start, until, years):
    yearly_kwh = true_kwh(WIND).reshape(20, 12).sum(axis=1)
    result = assess(long_term_from=start, long_term_until=until)
    assert result.gross_kwh == approx(yearly_kwh[years].mean(), rel=2e-4)
    assert result.references[0].years == yearly_kwh[years].size


def test_a_given_degradation_is_used_and_checked():
    result = assess(degradation_pct_per_year=0.005)
    assert result.degradation_pct_per_year == 0.005
    assert "fractions" in severities(result.limitations)


@pytest.mark.parametrize(
    ("rated_kw", "likely", "given", "is_assumed"),
    [(3000, 1, None, False), (None, 1, None, True), (3000, 4, None, True), (None, 4, 25, False)],
)
def test_a_given_number_of_turbines_replaces_the_likely_one(rated_kw, likely, given, is_assumed):
    result = assess(replace(METER, rated_kw=rated_kw, turbines=likely), turbines=given)
    assert breakdowns_pct(result) == approx((25 / (given or likely) + 1) ** 0.5)
    assert ("turbines-assumed" in severities(result.limitations)) == is_assumed


def test_the_rating_is_checked():
    assert "beyond-physics" in severities(assess(replace(METER, rated_kw=1000)).limitations)


def test_one_meter_is_its_own_farm():
    found = assess_farm([METER], [WIND], DEFAULTS)
    result, grid = found.result, found.turbines
    assert (result.p50_kwh, grid.shares.tolist()) == (assess().p50_kwh, [1])


@pytest.mark.parametrize(
    ("each_meter", "given", "turbines"),
    # Shares of 0.7, 0.1, 0.1 and 0.1 even out as 1 / Σ share² = 1.9 equal turbines do.
    [(1, None, 2), (1, 9, 9), (3, None, 12)],
)
def test_unequal_turbines_even_out_breakdowns_less(each_meter, given, turbines):
    meters = farm(0.7, 0.1, 0.1, 0.1, turbines=each_meter)
    result = assess_farm(meters, [WIND], replace(DEFAULTS, turbines=given)).result
    assert result.gross_kwh == approx(true_long_term_kwh(WIND), rel=1e-3)
    assert breakdowns_pct(result) == approx((25 / turbines + 1) ** 0.5)
    assert "lumped-months" not in severities(result.limitations)


def test_one_meters_lumped_reading_is_split_before_the_farm_is_summed():
    shares = np.full(36, 0.5)
    shares[12:15] = 0, 0, 0.5 * TRUE_KWH[12:15].sum() / TRUE_KWH[14]
    result = assess_farm(farm(0.5, shares), [WIND], DEFAULTS).result
    assert [each.adjusted_kwh for each in result.months] == approx(TRUE_KWH, rel=0.03)
    assert "(Jan 2019, Feb 2019 and Mar 2019)" in text_of(result.limitations, "lumped-months")


def test_many_assets_give_a_row_each_and_the_others_are_counted():
    options, calls = replace(DEFAULTS, degradation_pct_per_year=1), []
    warnings = [Limitation("Far.", SERIOUS, "far"), Limitation("Odd.", 2, "odd")]
    assets = [
        AssetInputs(record(TRUE_KWH[-5:]), [WIND], options),
        AssetInputs(METER, [WIND], options),
        *[AssetInputs(METER, [], options)] * 2,
        *[AssetInputs(METER, [WIND], options, warnings)] * 2,
    ]
    table = assess_assets(assets, lambda *counts: calls.append(counts))
    own = assess(degradation_pct_per_year=1)
    assert table.rows.row(0, named=True) == {
        "asset_id": "T1",
        "gross_kwh": own.gross_kwh,
        "p50_kwh": own.p50_kwh,
        "p75_kwh": own.horizons[1].p75_kwh,
        "p90_kwh": own.horizons[1].p90_kwh,
        "p99_kwh": own.horizons[1].p99_kwh,
        "sigma_pct": own.horizons[1].sigma_pct,
        "p50_10y_kwh": own.horizons[10].p50_kwh,
        "p90_10y_kwh": own.horizons[10].p90_kwh,
        "p50_20y_kwh": own.horizons[20].p50_kwh,
        "p90_20y_kwh": own.horizons[20].p90_kwh,
        "degradation_pct_per_year": 1,
        "last_month": date(2020, 12, 1),
        "warnings": "reference-unchecked",
    }
    assert table.rows["warnings"][1].startswith("far ") and "odd" in table.rows["warnings"][1]
    assert list(table.skipped.items()) == [("no reference", 2), ("too few months to fit", 1)]
    serious, skipped = (each.text for each in table.limitations)
    assert serious.startswith("2 of the estimates")
    assert skipped.startswith("3 assets could not be estimated: 2 with no reference and 1 with")
    assert calls == [(done, 6) for done in range(1, 7)]


def test_sound_assets_give_no_warning():
    assert assess_assets([AssetInputs(METER, [WIND], DEFAULTS)]).limitations == ()
