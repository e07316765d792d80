"""A mast in its neighbours' wakes. The true wake is a top hat, worked out here by geometry."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.masts import channel, speeds, stamps, weather
from support.planned_sites import severities, site, sizes, turbine, wakes
from windyield.analysis.farm.mast_wakes import free_speeds, neighbour_groups
from windyield.analysis.farm.neighbours import check_climate_wakes, check_unplaced_mast
from windyield.analysis.farm.results import DirectionLoss
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.campaign import prepare_campaign
from windyield.analysis.preconstruction.free_wind import without_neighbours_wakes
from windyield.analysis.preconstruction.mast_checks import (
    check_dip,
    check_mast_wakes,
    direction_terms,
    mast_wake_terms,
)
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.analysis.sensors.results import VaneComparison, VaneFault
from windyield.analysis.timeline import PeriodMeans
from windyield.analysis.wind.statistics import Measurements

HOURS = 24 * 240
TIMES = stamps(HOURS, 3600)
FREE_MS = speeds(HOURS, memory=0.9)
TRUE_DEG = (270 + 70 * weather(HOURS, 1, 0.9)) % 360
CURVE = PowerCurve(np.array([0.0, 40]), np.array([0.0, 2000]), 1.225, thrusts=np.full(2, 0.75))
SITE = site(wake_model="park2", wake_decay=0.05, rotor_diameter_m=100, hub_height_m=100)
REFERENCES = [
    PeriodMeans(
        f"r{seed}",
        TIMES,
        FREE_MS * np.exp(0.2 * weather(HOURS, seed, 0.7)),
        TRUE_DEG + 5 * weather(HOURS, seed + 2, 0.7),
    )
    for seed in (5, 6)
]


def neighbour(bearing_deg=270, distance_m=400, **changes):
    east_m, north_m = (
        distance_m * np.sin(np.radians(bearing_deg)),
        distance_m * np.cos(np.radians(bearing_deg)),
    )
    size = {"hub_height_m": 100, "rotor_diameter_m": 100, "curve": CURVE}
    return turbine(f"n{bearing_deg}", east_m, north_m, **size | changes)


def share(height_m, distance_m=400, bearing_deg=270):
    """Behind one turbine. The direction at the turbine differs a little from the mast's."""
    angle = np.radians(TRUE_DEG - bearing_deg + 5 * weather(HOURS, 9, 0))
    radius_m = 50 + 0.05 * distance_m * np.cos(angle)
    is_waked = np.hypot(distance_m * np.sin(angle), height_m - 100) < radius_m
    return 1 - (is_waked & (np.cos(angle) > 0)) * 0.5 * (50 / radius_m) ** 2


def freed(
    neighbours,
    shares=share,
    vane_deg=0,
    is_origin_known=True,
    own=(),
    references=REFERENCES,
    planned=SITE,
):
    """Return the campaign of a mast whose free wind has a shear exponent of 0.2."""
    cups = [
        channel(f"cup{z}", "speed", FREE_MS * (z / 100) ** 0.2 * shares(z), z, 3600)
        for z in (100, 70, 40)
    ]
    spread = channel(
        "sd", "speed_sd", FREE_MS * np.where(shares(100) < 1, 0.2, 0.1), 100, 3600, sensor="cup100"
    )
    vane = channel("vane", "direction", (TRUE_DEG + vane_deg) % 360, 98, 3600)
    measured = Measurements(
        series="m",
        speed=cups[0],
        channels=[*cups, vane, spread],
        start=TIMES[0],
        end=cups[0].ends[-1],
    )
    layout = SiteLayout(turbines=own, neighbours=neighbours, is_origin_known=is_origin_known)
    return without_neighbours_wakes(
        planned, prepare_campaign(planned, measured, references), layout, references
    )


def error_pct(campaign):
    return 100 * (campaign.wind.mean_ms / FREE_MS.mean() - 1)


@pytest.mark.parametrize("vane_deg", [0, 70])
def test_the_mean_the_shear_and_the_turbulence_are_those_of_the_free_wind(vane_deg):
    waked, found = freed([]), freed([neighbour()], vane_deg=vane_deg)
    assert error_pct(waked) < -2.5 and waked.wind.shear.alpha < 0.19
    assert error_pct(found) == approx(0, abs=0.4)
    assert found.wind.shear.alpha == approx(0.2, abs=0.005)
    assert np.mean([x.mean for x in found.wind.turbulence]) == approx(0.1, abs=0.003)
    assert found.corrected_speed is found.measured.speed
    assert severities(check_mast_wakes(found.wakes_at_mast)) == {"waked-mast": 2}
    (size_pct,) = sizes(mast_wake_terms(found.wakes_at_mast)).values()
    assert 0.2 < size_pct / -error_pct(waked) < 0.4


@pytest.mark.parametrize("commissioned", [None, date(2010, 1, 1), date(2030, 1, 1)])
def test_a_wake_that_is_not_in_the_record_is_not_added_whatever_the_date(commissioned):
    found = freed([neighbour(commissioned=commissioned)], lambda z: 1)
    assert (error_pct(found), found.corrected_speed) == (approx(0), None)
    assert all(each.severity == 1 for each in check_mast_wakes(found.wakes_at_mast))
    assert not list(mast_wake_terms(found.wakes_at_mast))


def test_a_running_and_a_planned_neighbour_are_told_apart():
    found = freed([neighbour(), neighbour(200)])
    assert {x.turbine_ids: x.evidence for x in found.wakes_at_mast} == {
        ("n270",): "seen",
        ("n200",): "absent",
    }
    assert error_pct(found) == approx(0, abs=0.4)


@pytest.mark.parametrize("commissioned", [None, date(2021, 4, 20)])
def test_a_neighbour_built_during_the_campaign_counts_from_then(commissioned):
    runs = np.datetime64("2021-05-01") <= TIMES
    found = freed([neighbour(commissioned=commissioned)], lambda z: np.where(runs, share(z), 1))
    before = np.datetime64("2021-04-10") > TIMES
    assert found.measured.speed.values[before] == approx(FREE_MS[before])
    assert error_pct(found) == approx(0, abs=0.4)


def texts(campaign):
    return " ".join(each.text for each in check_mast_wakes(campaign.wakes_at_mast))


@pytest.mark.parametrize(
    ("commissioned", "is_wrong"),
    [(date(2026, 1, 1), True), (date(2021, 5, 15), True), (date(2021, 1, 1), False)],
)
def test_a_clear_wake_goes_before_a_date(commissioned, is_wrong):
    found = freed([neighbour(commissioned=commissioned)])
    assert error_pct(found) == approx(0, abs=0.4)
    assert ("disagree with the mast's record" in texts(found)) == is_wrong


@pytest.mark.parametrize(
    ("until", "words"),
    [("2022-01-01", ") until Mar 2021"), ("2021-07-15", ") except from Mar 2021 until Jul 2021")],
)
def test_a_neighbour_that_stands_still_has_no_wake_then(until, words):
    stands = (np.datetime64("2021-03-18") <= TIMES) & (np.datetime64(until) > TIMES)
    old = neighbour(distance_m=250, commissioned=date(2015, 1, 1))
    found = freed([old], lambda z: np.where(stands, 1, share(z, 250)))
    assert error_pct(found) == approx(0, abs=0.6)
    assert words in texts(found)


def test_a_wake_that_is_deeper_than_the_models_is_taken_out_and_said_to_be():
    found = freed([neighbour()], lambda z: share(z) ** 1.6)
    assert error_pct(found) == approx(0, abs=0.7)
    assert "times the model's depth" in texts(found)


@pytest.mark.parametrize(("depth", "width_deg", "within_pct"), [(0.5, 6, 0.8), (0.2, 12, 1)])
def test_a_wake_of_another_width_gives_nearly_the_right_mean(depth, width_deg, within_pct):
    shares = 1 - depth * np.exp(-(((TRUE_DEG - 270) / width_deg) ** 2) / 2)
    assert error_pct(freed([neighbour()], lambda z: shares)) == approx(0, abs=within_pct)


def test_a_neighbour_that_was_given_the_sites_hub_height_is_found_to_be_lower():
    found = freed([neighbour(hub_height_m=175)], planned=replace(SITE, hub_height_m=175))
    assert error_pct(found) == approx(0, abs=0.4)
    assert "hubs at 100 m" in texts(found)


@pytest.mark.parametrize("vane_deg", [40, 180])
def test_wakes_settle_a_dispute_between_the_vane_and_one_reference(vane_deg):
    found = freed([neighbour()], vane_deg=vane_deg, references=REFERENCES[:1])
    assert error_pct(found) == approx(0, abs=0.4)
    assert [each.outcome for each in found.vanes.faults] == ["corrected"]
    assert np.abs((found.corrected_vane.values - TRUE_DEG + 180) % 360 - 180).max() < 2


def test_wakes_leave_a_sound_vane_alone_if_the_reference_is_turned():
    turned = replace(REFERENCES[0], directions_deg=REFERENCES[0].directions_deg + 180)
    found = freed([neighbour()], references=[turned])
    assert (error_pct(found), found.corrected_vane) == (approx(0, abs=0.4), None)


def test_the_layouts_own_turbines_wake_the_mast_if_they_already_ran():
    own = [neighbour(commissioned=date(2015, 1, 1)), neighbour(90, commissioned=date(2028, 1, 1))]
    found = freed([], own=own)
    assert (error_pct(found), found.dip) == (approx(0, abs=0.4), None)
    assert [each.turbine_ids for each in found.wakes_at_mast] == [("n270",)]


def test_a_dip_that_is_left_towards_a_turbine_is_reported_and_widens_the_uncertainty():
    found = freed([], lambda z: share(z, 250), own=[neighbour(distance_m=250)])
    lacking_pct = 100 * (FREE_MS.mean() / found.wind.mean_ms - 1)
    assert (found.dip.direction_deg, found.dip.mean_pct) == (270, approx(lacking_pct, rel=0.25))
    assert severities(check_dip(found.dip)) == {"dip-towards-turbines": 3}
    assert sum(sizes(mast_wake_terms((), found.dip)).values()) == approx(lacking_pct, rel=0.25)
    assert freed([], lambda z: share(z, 250), own=[neighbour(90)]).dip is None


def test_wakes_beside_their_turbines_bearings_show_a_vane_that_is_a_little_off():
    found = freed([neighbour()], vane_deg=-20)
    assert error_pct(found) == approx(0, abs=0.4)
    assert [(x.outcome, x.offset_deg) for x in found.vanes.faults] == [("disputed", -20)]
    assert freed([neighbour()]).vanes.faults == ()


def test_a_faint_wake_counts_if_its_turbine_adjoins_one_that_is_seen_to_run():
    def removed_pct(distance_m):
        both = [neighbour(), neighbour(305, distance_m)]
        found = freed(both, lambda z: share(z) * share(z, distance_m, 305))
        return next(x.removed_pct for x in found.wakes_at_mast if x.turbine_ids == ("n305",))

    assert removed_pct(1050) > 0 == removed_pct(1150)


def test_a_wake_too_weak_to_see_is_removed_only_on_a_date():
    def far(**changes):
        return freed([neighbour(distance_m=1200, **changes)], lambda z: share(z, 1200))

    undated, dated = far(), far(commissioned=date(2010, 1, 1))
    assert undated.corrected_speed is None and sizes(mast_wake_terms(undated.wakes_at_mast))
    assert "commissioning dates" in next(check_mast_wakes(undated.wakes_at_mast)).text
    assert abs(error_pct(dated)) < abs(error_pct(undated)) / 3


def test_what_cannot_be_corrected_is_said():
    assert freed([neighbour()], is_origin_known=False).corrected_speed is None
    near, far, none = (wakes(9, [9], external_pct=each) for each in (3, 0.2, 0))
    assert [x.severity for y in (near, far, none, None) for x in check_unplaced_mast(y)] == [2, 1]
    assert "a.tab" in next(check_climate_wakes(near, "a.tab")).text


def test_groups_part_at_a_gap_of_30_degrees_and_span_north():
    listed = [*map(neighbour, (350, 5, 90, 115, 150)), neighbour(200, 10)]
    groups = [[x.turbine_id for x in group] for group in neighbour_groups(listed, (0, 0))]
    assert sorted(groups) == [["n150"], ["n350", "n5"], ["n90", "n115"]]


def test_the_free_speed_is_read_at_the_waked_one():
    # Free speeds of 5, 10 and 20 leave 4, 6 and 20.
    rows = np.log([[0.8, 0.6, 1]] * 4)
    assert free_speeds(np.array([2.0, 4, 6, 25]), np.array([5.0, 10, 20]), rows) == approx(
        [2.5, 5, 10, 25]
    )


@pytest.mark.parametrize(
    ("outcome", "offset_deg", "mean_deg", "is_mirrored", "loss_pct"),
    [
        ("disputed", 90, 90, False, 20),
        ("disputed", -90, -90, False, 0),
        # A vane that was 180° off half of the time turns the long term by 90°.
        ("disputed", 180, 90, False, 20),
        ("disputed", 180, 180, True, 20),
        # 10° is a ninth of the way to the next sector, on one side only.
        ("corrected", 90, 90, False, 20 / 9 / 2**0.5),
        ("confirmed", 90, 90, False, 0),
    ],
)
def test_the_uncertainty_is_what_the_disagreement_does_to_the_layout(
    outcome, offset_deg, mean_deg, is_mirrored, loss_pct
):
    # Nearly all wind is from 135°, and only that from 45° loses energy.
    rose = [(45, 1e-9, 20), (135, 1, 0), (225, 1e-9, 0), (315, 1e-9, 0)]
    farm = wakes(0, [0], by_direction=[DirectionLoss(x, kwh, loss, loss) for x, kwh, loss in rose])
    fault = VaneFault(
        vane="v",
        outcome=outcome,
        against=("r",),
        offset_deg=offset_deg,
        is_mirrored=is_mirrored,
        first_day=date.min,
        last_day=date.min,
        mean_offset_deg=mean_deg,
    )
    assert sum(
        sizes(direction_terms(VaneComparison((fault,)), farm.by_direction)).values()
    ) == approx(loss_pct)
