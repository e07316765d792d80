from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from support.operating import MONTHS, index, month, months_from, repeating_reference, severities
from windyield.analysis.months import hours_in
from windyield.analysis.operating.indices import (
    StoredIndex,
    check_index,
    monthly_index,
    reference_from_ltm,
    remove_index_faults,
)
from windyield.common.errors import WindyieldError

NAN = np.nan
WIND = replace(repeating_reference(), source="merra2")


def stored(is_from_speed=True, **columns):
    """April, May and June, which have 720, 744 and 720 hours."""
    names = ("ltm_index_pct", "monthly_index_pct", "density_kg_m3", "temperature_c", "pressure_hpa")
    arrays = {name: np.full(3, columns.get(name, NAN), dtype=float) for name in names}
    months = months_from("2020-04", 3)
    return StoredIndex(station_id="node", months=months, is_from_speed=is_from_speed, **arrays)


def with_level(first, last, factor, wind=WIND):
    inside = (wind.months >= month(first)) & (wind.months <= month(last))
    return replace(wind, level=np.where(inside, factor, 1) * wind.level)


def kept_span(wind, last_month):
    (kept,), _ = remove_index_faults([wind], month(last_month))
    return str(kept.months[0]), str(kept.months[-1])


def test_the_index_goes_with_density_to_the_power_of_two_thirds():
    # 0.729 is 0.9³. May's density is that of the standard atmosphere, 1.225 kg/m³.
    found = monthly_index(
        stored(
            monthly_index_pct=[72, 148.8, NAN],
            density_kg_m3=[0.729 * 1.225, NAN, NAN],
            temperature_c=[0, 15, NAN],
            pressure_hpa=1013.25,
        )
    )
    assert found.level == approx([0.1 * 0.9**2, 0.2], rel=1e-4)
    assert (found.density_corrected, found.from_ltm) == (True, False)


@pytest.mark.parametrize(("is_from_speed", "density"), [(False, 1.0), (True, [1.0, NAN, 1.0])])
def test_no_correction_for_a_ready_made_index_or_with_a_density_missing(is_from_speed, density):
    found = monthly_index(
        stored(is_from_speed, monthly_index_pct=[72, 74.4, 72], density_kg_m3=density)
    )
    assert found.level == approx([0.1, 0.1, 0.1])
    assert not found.density_corrected


def test_ltm_values_are_used_only_if_there_are_more_of_them():
    assert not monthly_index(stored(ltm_index_pct=100, monthly_index_pct=90)).from_ltm
    assert monthly_index(stored(ltm_index_pct=100, monthly_index_pct=[90, 90, NAN])).from_ltm
    with pytest.raises(WindyieldError, match="node has 3 whole months"):
        monthly_index(stored())


@pytest.mark.parametrize("earlier", [[], ["2019-05", "2019-07", "2019-10"], ["2019-10"]])
def test_ltm_values_are_worked_back_to_months_from_the_last_gap_on(earlier):
    months = np.array([*earlier, "2019-12", "2020-01", "2020-02"], dtype="datetime64[M]")
    found = reference_from_ltm("index", months, np.array([50.0] * len(earlier) + [100, 102, 101]))
    assert found.months.tolist() == months_from("2019-01", 14).tolist()
    # A twelve-month mean that rises by 2 needs a month 24 above that of the year before.
    assert found.level * hours_in(found.months) == approx([100] * 12 + [124, 88])


def test_a_sound_index_is_kept_whole():
    assert kept_span(WIND, "2020-12") == ("2001-01", "2020-12")
    assert list(check_index(WIND)) == []


@pytest.mark.parametrize("factor", [0, -1, 0.1])
def test_a_dead_month_is_dropped_unless_the_index_has_no_true_zero(factor):
    dead = with_level("2010-03", "2010-03", factor)
    (kept,), _ = remove_index_faults([dead], MONTHS[-1])
    assert np.setdiff1d(MONTHS, kept.months).astype(str).tolist() == ["2010-03"]
    assert list(severities(check_index(dead))) == ["reference-fault"]
    assert list(check_index(replace(dead, from_ltm=True))) == []


def test_half_the_speed_is_a_calm_month_and_no_fault():
    assert list(check_index(with_level("2010-03", "2010-03", 0.3))) == []


def test_after_a_step_the_level_at_the_records_end_is_kept():
    stepped = with_level("2011-01", "2020-12", 3)
    assert kept_span(stepped, "2020-12") == ("2011-01", "2020-12")
    assert kept_span(stepped, "2030-01") == ("2011-01", "2020-12")
    # Of the twelve months up to the end, the upper median decides.
    assert kept_span(stepped, "2011-06") == ("2011-01", "2020-12")
    assert kept_span(stepped, "2011-05") == ("2001-01", "2010-12")
    assert list(severities(check_index(stepped))) == ["reference-step"]


@pytest.mark.parametrize(
    ("long_term_from", "dead", "is_found"),
    [
        ("2010-01", "2009-12", False),
        ("2010-01", "2010-01", True),
        ("2018-01", "2015-12", False),
        ("2018-01", "2016-01", True),
    ],
)
def test_faults_matter_only_in_the_long_term_and_the_record(long_term_from, dead, is_found):
    wind = replace(with_level(dead, dead, 0), long_term_from=month(long_term_from))
    (kept,), _ = remove_index_faults([wind], month("2025-01"))
    assert (month(dead) not in kept.months) == is_found


def test_references_of_different_lengths_keep_their_own_months():
    late = index(WIND.level[60:], MONTHS[60:], "late")
    early = index(WIND.level[:180], MONTHS[:180], "early")
    kept, _ = remove_index_faults([with_level("2010-03", "2010-03", 0, late), early], MONTHS[-1])
    assert [str(each.months[0]) for each in kept] == ["2006-01", "2001-01"]
    assert [each.months.size for each in kept] == [179, 180]
    assert month("2010-03") not in kept[0].months


def test_a_fault_is_found_before_the_other_reference_begins():
    late = index(WIND.level[60:], MONTHS[60:], "late")
    kept, _ = remove_index_faults([with_level("2002-03", "2002-03", 0), late], MONTHS[-1])
    assert np.setdiff1d(MONTHS, kept[0].months).astype(str).tolist() == ["2002-03"]
