from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.masts import channel, speeds
from windyield.analysis.sensors.cups import compare_cups

HOURS = 8760
WIND = speeds(HOURS, memory=0.9)
FROM_JUNE = np.arange(HOURS) >= 151 * 24


def mast(heights, **factors):
    noise = np.random.default_rng(5).normal(1, 0.005, (len(heights), HOURS))
    return [
        channel(
            name,
            "speed",
            WIND * (height_m / 80) ** 0.2 * own * factors.get(name, 1),
            height_m,
            3600,
        )
        for (name, height_m), own in zip(heights.items(), noise, strict=True)
    ]


PAIRED = {"a": 80, "b": 80, "c": 60, "d": 40}


@pytest.mark.parametrize("name", ["a", "b", "c", "d"])
def test_a_step_names_its_cup_and_its_day_and_is_taken_out(name):
    cups, found = compare_cups(mast(PAIRED, **{name: np.where(FROM_JUNE, 1.05, 1)}))
    (fault,) = found.faults
    assert (fault.kind, fault.channels, fault.dates) == ("step", (name,), (date(2021, 6, 1),))
    assert fault.size_pct == approx(5, abs=0.2)
    assert [x.values.mean() for x in cups] == approx(
        [x.values.mean() for x in mast(PAIRED)], rel=1e-3
    )


def test_the_monthly_ratios_are_those_before_the_correction():
    _, found = compare_cups(mast(PAIRED, a=np.where(FROM_JUNE, 1.05, 1)))
    assert found.ratios[0].above_pct == approx([0] * 5 + [5] * 7, abs=0.15)


def test_four_single_cups_name_the_one_that_is_off():
    cups, found = compare_cups(mast({"a": 100, "b": 80, "c": 60, "d": 40}, b=0.95))
    assert [(x.kind, x.channels, x.is_corrected) for x in found.faults] == [
        ("offset", ("b",), True)
    ]
    assert cups[1].values.mean() == approx(WIND.mean(), rel=0.005)


def test_a_pair_alone_is_averaged_and_half_their_gap_is_in_doubt():
    cups, found = compare_cups(mast({"a": 80, "b": 80}, a=1.04))
    assert (found.faults[0].channels, found.faults[0].uncertainty_pct) == (
        ("a", "b"),
        approx(2, abs=0.1),
    )
    assert cups[0].values.mean() == approx(1.02 * WIND.mean(), rel=1e-3)


@pytest.mark.parametrize(
    ("factor", "is_confirmed"),
    [(1.01, True), (1.03, False), (np.where(FROM_JUNE, np.nan, 1), False)],
)
def test_a_partner_confirms_only_if_it_agrees_and_covers_the_record(factor, is_confirmed):
    assert ("a" in compare_cups(mast(PAIRED, b=factor))[1].confirmed) == is_confirmed


def test_a_channel_that_is_logged_twice_confirms_nothing():
    twins = [channel(name, "speed", WIND, 80, 3600) for name in "ab"]
    assert compare_cups(twins)[1].confirmed == ()
