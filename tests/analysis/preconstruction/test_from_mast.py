"""A site with a mast, by hand. The statistics and the correction are given, not worked out."""

import math
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import numpy as np
import polars as pl
import pytest
from pytest import approx

from support.masts import channel, stamps
from support.planned_sites import CURVE, severities, shear, site, sizes, text_of, turbine
from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS, Limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction import campaign
from windyield.analysis.preconstruction.assessment import MastSummary
from windyield.analysis.preconstruction.checks import check_curve
from windyield.analysis.preconstruction.from_mast import MastInputs, estimate
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.analysis.qc.summary import ChannelFlags
from windyield.analysis.wind.density import AirDensity
from windyield.analysis.wind.statistics import Measurements

HOURS_A_MONTH = 730.5
THERMOMETER = ChannelFlags("t", "temperature", 2, None, 100, {})


def series(speeds_ms=8.0, years=1, direction_deg=0.0):
    """One speed for each year, or one for all, from 2021."""
    times = np.arange("2021", str(2021 + years), dtype="datetime64[h]").astype("datetime64[us]")
    year = times.astype("datetime64[Y]").astype(int) - 51
    speeds_ms = np.resize(np.array(speeds_ms, float), years)[year]
    directions_deg = np.full(times.size, direction_deg)
    return {"time_utc": times, "speed_ms": speeds_ms, "direction_deg": directions_deg}


def reference(label="ERA5", shift_h=0, weight_pct=100):
    return SimpleNamespace(label=label, shift_h=shift_h, weight_pct=weight_pct)


STEADY = series()
WIND = {
    "channel": "cup",
    "records": 1000,
    "flags": {},
    "sectors": ("north",),
    "shear": None,
    "turbulence": (),
    "air_density": None,
    "cups": SimpleNamespace(faults=()),
    "limitations": (),
}
LONG_TERM = {
    "series": STEADY,
    "concurrent_periods": 12 * HOURS_A_MONTH,
    "long_term_years": 16,
    "uncertainty_pct": 1.5,
    "unresolved_pct": 0,
    "references": (reference(),),
    "limitations": (),
}


def estimated(
    wind=None,
    long_term=None,
    mast=None,
    height_m=80,
    density=(1.225, "given"),
    elevation_m=None,
    layout=None,
    screening=None,
    **settings,
):
    measured = SimpleNamespace(
        speed=channel("cup", "speed", [8] * 6, height_m), elevation_m=elevation_m, limitations=()
    )
    statistics = SimpleNamespace(**WIND | {"height_m": height_m} | (wind or {}))
    air = AirDensity(density[0], "")
    correction = SimpleNamespace(**LONG_TERM | (long_term or {}))
    correction.series = pl.DataFrame(correction.series)
    return estimate(
        MastInputs(
            site=site(**settings),
            mast=replace(MastSummary("m", "mast", True, 0, (THERMOMETER,), ()), **mast or {}),
            campaign=campaign.Campaign(
                measured=measured,
                fills=(),
                wind=statistics,
                air_density=air,
                density_source=density[1],
                logged=measured,
            ),
            long_term=correction,
            curve=CURVE,
            layout=layout,
            screening=screening,
        )
    )


def test_the_energy_and_every_term():
    found = estimated(
        long_term={"series": series(4.0)},
        height_m=20,
        mast={"distance_km": 4},
        shear_exponent=0.5,
        turbines=3,
        losses_pct={"availability": 20},
    )
    # The hub has 8 m/s, so each turbine makes 400 kW and the sensitivity is 2.
    assert (found.gross_kwh, found.rated_kw) == approx((3 * 400 * 8766, 6000))
    assert sizes(found.terms) == approx(
        {
            "instruments": 2 * 2,
            "air-density": 2 / 3,
            "long-term-correction": 2 * 1.5,
            "climate-change": 2,
            "vertical-extrapolation": 2 * 5 * math.log(4),
            "horizontal-extrapolation": 2 * 5,
            "inter-annual-variability": 2 * 4,
            "long-term-mean": 8 / math.sqrt(16),
            "power-curve": 3,
            "losses": 25 / 3,
        }
    )
    assert found.findings == [
        "The long-term mean wind at the hub is 8.00 m/s. It rests on 12 months of measurements at "
        "20 m, corrected with 16 years of ERA5."
    ]


def test_ten_whole_years_measure_the_variability():
    found = estimated(long_term={"series": series([7.9, 8.1], 10), "long_term_years": 10})
    # The years make 390 and 410 kW in turn.
    sigma_pct = 2.5 * math.sqrt(10 / 9)
    assert sizes(found.terms)["inter-annual-variability"] == approx(sigma_pct)
    assert sizes(found.terms)["long-term-mean"] == approx(sigma_pct / math.sqrt(10))


def test_the_long_term_mean_is_never_less_sure_than_one_year():
    assert sizes(estimated(long_term={"long_term_years": 0.9}).terms)["long-term-mean"] == approx(8)


@pytest.mark.parametrize(
    ("mast", "speed_pct"),
    [({"is_paired": False}, 2.5), ({"kind": "lidar"}, 2.5), ({"kind": "reanalysis"}, 10)],
)
def test_other_instruments_are_less_sure_than_paired_cups(mast, speed_pct):
    assert sizes(estimated(mast=mast).terms)["instruments"] == approx(2 * speed_pct)


def test_a_faulty_cup_counts_through_the_shear_and_the_main_one_also_directly():
    faults = [
        SimpleNamespace(channels=("cup",), uncertainty_pct=2),
        SimpleNamespace(channels=("low",), uncertainty_pct=8),
    ]

    def speed_pct(**changes):
        wind = {"cups": SimpleNamespace(faults=faults), "shear": shear({40: 7, 160: 9})}
        terms = estimated(wind=wind, height_m=160, **changes).terms
        return next(x.speed_pct for x in terms if x.id == "disagreeing-anemometers")

    # The hub is half as far from the cup as the profile is long, in logarithms.
    assert speed_pct() == approx(math.hypot(2 * 1.5, 8 * 0.5))
    assert speed_pct(shear_exponent=0.2) == approx(2)


def screening(low_kwh=3e6, high_kwh=4e6, gaep_kwh=3.5e6):
    return SimpleNamespace(
        model="fitted", speed_ms=7, gaep_kwh=gaep_kwh, low_kwh=low_kwh, high_kwh=high_kwh
    )


@pytest.mark.parametrize(("times", "words"), [(0.8, "25% higher"), (1.25, "20% lower")])
def test_the_cross_check_is_made_after_the_losses_that_meters_have_suffered(times, words):
    comparable_kwh = 400 * 8766 * 0.9
    found = estimated(
        screening=screening(gaep_kwh=times * comparable_kwh),
        losses_pct={"wake": 10, "availability": 50},
    )
    assert found.details.cross_check.comparable_kwh == approx(comparable_kwh)
    assert words in found.findings[-1]


def test_a_screening_with_no_energy_is_no_cross_check():
    assert estimated(screening=screening(gaep_kwh=0)).details.cross_check is None
    assert estimated(screening=screening(low_kwh=0)).details.cross_check.low_kwh == 0


def test_references_are_named_unless_there_are_three():
    for weights, words in (([50, 50, 0], "of A and B."), ([40, 30, 30], "of 3 references.")):
        references = [reference(name, 0, x) for name, x in zip("ABC", weights, strict=True)]
        assert estimated(long_term={"references": references}).findings[0].endswith(words)


def months(number):
    return {"long_term": {"concurrent_periods": number * HOURS_A_MONTH}}


def profile(height_m, alpha=0.2, **changes):
    levels = {height_m / 2: 7, height_m: 8}
    return {"height_m": height_m, "wind": {"shear": shear(levels, alpha, **changes)}}


def flagged(records):
    sensor = ChannelFlags("cup", "speed", 80, None, 100, {"stuck": records})
    return {"mast": {"sensors": (THERMOMETER, sensor)}}


def measured_air(density_kg_m3, months=12):
    air = AirDensity(density_kg_m3, "", (density_kg_m3,) * months)
    return {"wind": {"air_density": air}, "air_density_kg_m3": 1.2}


NOTED, WARNED = Limitation("", NOTE, "noted"), Limitation("", CAUTION, "warned")
COVERAGE = Limitation("", CAUTION, "low-coverage")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {}),
        ({"mast": {"kind": "reanalysis"}}, {"modelled-mast": SERIOUS}),
        (months(11), {}),
        (months(6), {"short-campaign": CAUTION}),
        (months(5.9), {"short-campaign": SERIOUS}),
        ({"wind": {"limitations": (COVERAGE, WARNED)}}, {"low-coverage": CAUTION}),
        ({"wind": {"flags": {"icing": 9}}}, {}),
        ({"wind": {"flags": {"icing": 10}}}, {"icing": CAUTION}),
        ({"wind": {"records": 10}}, {}),
        (flagged(19), {}),
        (flagged(21), {"faulty-sensor": NOTE}),
        ({"mast": {"sensors": ()}}, {"icing-unchecked": NOTE}),
        ({"mast": {"sensors": (), "kind": "lidar"}}, {}),
        ({"wind": {"sectors": ()}}, {"no-direction": CAUTION}),
        ({"long_term": {"limitations": (NOTED, WARNED)}}, {"warned": CAUTION}),
        ({"long_term": {"references": [reference(shift_h=2), reference("B", 9, 0)]}}, {}),
        ({"long_term": {"references": [reference(shift_h=-3)]}}, {"clock-offset": CAUTION}),
        ({"mast": {"distance_km": 2}}, {}),
        ({"mast": {"distance_km": 2.1}}, {"far-mast": CAUTION}),
        ({"mast": {"distance_km": 10}}, {"far-mast": SERIOUS}),
        ({"density": (1.225, "sea level")}, {"assumed-density": CAUTION}),
        ({"elevation_m": 2000}, {"implausible-density": SERIOUS}),
        ({"long_term": {"series": series(11.4)}}, {}),
        ({"long_term": {"series": series(11.6)}}, {"implausible-wind": SERIOUS}),
        ({"height_m": 79, "shear_exponent": 0.7}, {}),
        ({"height_m": 78}, {"unmeasured-shear": CAUTION}),
        ({"height_m": 53}, {"unmeasured-shear": SERIOUS}),
        (profile(54), {}),
        (profile(40), {"long-extrapolation": CAUTION}),
        (profile(39), {"long-extrapolation": SERIOUS}),
        (profile(70, 0.05), {}),
        (profile(70, 0.04), {"unusual-shear": CAUTION}),
        (profile(70, 0.4), {"forest-profile": CAUTION}),
        (profile(70, 0.41), {"unusual-shear": CAUTION, "forest-profile": CAUTION}),
        (profile(79, 0.41), {}),
        (profile(82, 0.35), {"forest-profile": CAUTION}),
        (profile(70, 0.35) | {"shear_exponent": 0.2}, {"unmeasured-shear": CAUTION}),
        (profile(70, calendar_months=10), {}),
        (profile(70, calendar_months=9), {"seasonal-shear": CAUTION}),
        (profile(70, calendar_months=7) | months(8), {"short-campaign": CAUTION}),
        (
            profile(70, calendar_months=6) | months(8),
            {"short-campaign": CAUTION, "seasonal-shear": CAUTION},
        ),
        ({"screening": screening()}, {}),
        ({"screening": screening(low_kwh=3.6e6)}, {"cross-check-disagrees": CAUTION}),
        ({"screening": screening(high_kwh=3.2e6)}, {"cross-check-disagrees": CAUTION}),
        ({"rated_kw": 2100}, {}),
        ({"rated_kw": 2120}, {"curve-mismatch": SERIOUS}),
        (measured_air(1.23), {}),
        (measured_air(1.24), {"density-mismatch": CAUTION}),
        (measured_air(1.3, months=0), {}),
    ],
)
def test_each_check_begins_at_its_limit(changes, expected):
    found = severities(estimated(**changes).limitations)
    assert found.pop("no-flow-model", None) or "far-mast" in found
    assert found == expected


def test_limitations_give_their_facts():
    def text(code, **changes):
        return text_of(estimated(**changes).limitations, code)

    assert "a month" in text("short-campaign", **months(1))
    assert "1.1 months" in text("short-campaign", **months(1.1))
    assert "12%" in text("icing", wind={"flags": {"icing": 120}})
    assert "not known" in text("no-flow-model", mast={"distance_km": None})
    assert "not known" not in text("no-flow-model")
    assert "two thirds" in text("forest-profile", **profile(70, 0.35))
    forest = shear({25: 4, 35: 6, 55: 8}, alpha=0.35)
    assert "15 m would fit" in text("forest-profile", height_m=55, wind={"shear": forest})


def test_with_a_layout_one_turbine_keeps_the_time_series_energy():
    found = estimated(
        long_term={"series": series(4.0)},
        height_m=20,
        shear_exponent=0.5,
        layout=SiteLayout(turbines=[turbine("a")], is_origin_known=True),
    )
    assert found.gross_kwh == approx(400 * 8766)
    assert "The Gaussian model loses 0.0%" in found.findings[1]
    assert "layout" in text_of(found.limitations, "no-flow-model")
    assert [x.code for x in found.limitations].count("no-flow-model") == 1


@pytest.mark.parametrize(
    ("ratio", "distance_km", "is_far"), [(1, 9, False), (1, 10, True), (None, 9, True)]
)
def test_speed_ratios_excuse_a_distant_mast_up_to_10_km(ratio, distance_km, is_far):
    layout = SiteLayout(turbines=[turbine("a", ratio=ratio)])
    found = severities(estimated(mast={"distance_km": distance_km}, layout=layout).limitations)
    assert ("far-mast" in found, "wakes-without-direction" in found) == (is_far, False)


def test_wakes_need_a_direction():
    blind = {"series": series(direction_deg=np.nan)}
    layout = SiteLayout(turbines=[turbine("a")])
    code = "wakes-without-direction"
    assert code in severities(estimated(long_term=blind, layout=layout).limitations)
    assert code not in severities(estimated(long_term=blind).limitations)


def curve_taking(share, cut_out_ms=20, **changes):
    """At 10 m/s it takes this share of the wind through a rotor of 80 m."""
    power_kw = share * 1.225 / 2 * math.pi * 40**2
    fields = {"air_density_kg_m3": 1.225} | changes
    return PowerCurve(np.array([10.0, cut_out_ms]), np.full(2, power_kw), **fields)


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        (curve_taking(0.59, rotor_diameter_m=81.5), None),
        (curve_taking(0.21), None),
        (curve_taking(0.60), "60%"),
        (curve_taking(0.19), "19%"),
        (curve_taking(0.4, rotor_diameter_m=78), "78 m"),
        (curve_taking(0.4, air_density_kg_m3=None), "density"),
        (curve_taking(0.4, cut_out_ms=19), "19 m/s"),
    ],
)
def test_a_power_curve_must_fit_its_rotor(curve, words):
    assert [words in x.text for x in check_curve(curve, 80)] == ([True] if words else [])


def prepared(heights_m, **settings):
    speeds_ms = 8 + np.sin(np.arange(144))
    cups = [channel(f"cup{x}", "speed", speeds_ms * (x / 100) ** 0.2, x) for x in heights_m]
    times = stamps(145)
    measured = Measurements(
        series="m", speed=cups[-1], channels=cups, start=times[0], end=times[-1], elevation_m=0
    )
    return campaign.prepare_campaign(site(**settings), measured)


@pytest.mark.parametrize(
    ("settings", "heights_m"),
    [
        ({"hub_height_m": 120}, [29, 35, 90]),
        ({"hub_height_m": 60}, [19, 25, 90]),
        ({"hub_height_m": 120, "displacement_m": 15}, [39, 44, 90]),
    ],
)
def test_cups_in_the_lowest_third_stay_out_of_the_shear(settings, heights_m):
    found = prepared(heights_m, **settings).wind.shear
    assert [x.height_m for x in found.levels] == heights_m[1:]


def test_the_sites_elevation_overrides_the_stations():
    # The standard atmosphere at 500 and 1,000 m.
    for elevation_m, density_kg_m3 in ((None, 1.1673), (500, 1.1117)):
        found = prepared([80], hub_height_m=500, elevation_m=elevation_m)
        assert found.air_density.mean_kg_m3 == approx(density_kg_m3, abs=2e-4)


def test_a_report_needs_28_days_that_are_90_pct_covered():
    assert campaign.whole_days(timedelta(days=27, hours=23), interval_s=3600) == 28
    assert campaign.whole_days(timedelta(days=-3), interval_s=3600) == 0
    assert [campaign.days_lacking(hours) for hours in (604, 605)] == [25, None]
    for uncertainty_pct, hours in ((1, 700), (math.nan, 0)):
        correction = SimpleNamespace(concurrent_periods=700, uncertainty_pct=uncertainty_pct)
        assert campaign.usable_hours(correction) == hours


@pytest.mark.parametrize(
    ("hours", "years", "covers"), [(8760, 0.9, True), (8760, 0.89, False), (8000, 1, False)]
)
def test_the_long_term_must_cover_a_year(hours, years, covers):
    correction = SimpleNamespace(series=pl.DataFrame(STEADY)[:hours], long_term_years=years)
    assert campaign.covers_a_year(correction) == covers


def test_the_corrections_term_says_what_it_holds_for_unresolved_steps():
    terms = estimated(long_term={"unresolved_pct": 1.2}).terms
    assert "1.2% for steps" in next(x.note for x in terms if x.id == "long-term-correction")
