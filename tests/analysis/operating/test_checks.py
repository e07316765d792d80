"""Each check, on a faultless result of 2018 to 2020 with one thing changed."""

from dataclasses import replace
from datetime import date

import pytest

from support.operating import exact_result, record, severities, text_of
from windyield.analysis.limitations import CAUTION, NOTE, SERIOUS
from windyield.analysis.operating.checks import check_estimate, check_rating, check_record
from windyield.analysis.operating.results import DriftResult, OutputStep


def checked(**changes):
    return list(check_estimate(replace(exact_result(), **changes)))


def months_with(rows, **changes):
    months = list(exact_result().months)
    for row in rows:
        months[row] = replace(months[row], **changes)
    return tuple(months)


def with_reference(**changes):
    return checked(references=(replace(exact_result().references[0], **changes),))


def step(size_pct, months=12, is_lasting=True, month=date(2019, 6, 1)):
    return OutputStep(month, size_pct, months, is_lasting, 1)


def test_a_faultless_result_has_no_limitation():
    assert checked() == list(check_record(record([1]), exact_result())) == []


@pytest.mark.parametrize(
    ("change", "severity", "words"),
    [
        (step(-20), CAUTION, "fell by 20% in Jun 2019 and has stayed"),
        (step(99), CAUTION, "rose by 99%"),
        (step(100), SERIOUS, "rose by 100%"),
        (step(-100), SERIOUS, "fell by 100%"),
        (step(-20, 11), SERIOUS, "has stayed"),
        (step(-20, 4, False), SERIOUS, "After only 4 months"),
    ],
)
def test_a_step_is_serious_if_it_is_young_or_doubles_the_output(change, severity, words):
    (found,) = checked(output_steps=(change,))
    assert (found.code, found.severity) == ("output-step", severity)
    assert words in found.text


def test_steps_are_told_latest_first_and_only_inside_the_counted_months():
    steps = tuple(step(-20, month=date(year, 1, 1)) for year in (2018, 2019, 2020))
    latest, earlier = checked(output_steps=steps)
    assert "Jan 2020" in latest.text and "Jan 2019" in earlier.text


def test_a_record_that_ends_idle():
    found = checked(months=months_with([5, 33, 34, 35], net_kwh=0, use="standstill"))
    assert "(Oct 2020, Nov 2020 and Dec 2020)" in text_of(found, "idle-at-end")
    assert "unusual-end" not in severities(found)
    assert checked(months=months_with([35], net_kwh=0.5)) == []


def test_three_unusual_months_at_the_end_are_told_unless_a_recent_step_explains_them():
    three = (
        *months_with([32, 33, 34], use="excess")[:35],
        months_with([35], use="no reference")[35],
    )
    assert "(Sep 2020, Oct 2020 and Nov 2020)" in text_of(checked(months=three), "unusual-end")
    assert "unusual-end" not in severities(checked(months=months_with([34, 35], use="excess")))
    explained = checked(months=three, output_steps=(step(20), step(60, 3, False)))
    assert "unusual-end" not in severities(explained)


@pytest.mark.parametrize(("old", "is_short"), [(12, False), (13, True)])
def test_under_24_counted_months_is_a_short_record(old, is_short):
    found = checked(months=months_with(range(old), use="old"))
    assert ("only 23 months" in text_of(found, "short-record")) == is_short
    assert ("short-record" in severities(found)) == is_short


@pytest.mark.parametrize(
    ("unseen", "severity"), [(1, None), (2, CAUTION), (3, CAUTION), (4, SERIOUS)]
)
def test_calendar_months_that_never_count(unseen, severity):
    months = months_with([row for row in range(36) if row % 12 < unseen], use="invalid")
    assert severities(checked(months=months)).get("unseen-seasons") == severity


@pytest.mark.parametrize(("unreported", "severity"), [(1, NOTE), (18, NOTE), (19, CAUTION)])
def test_downtime_unreported_in_most_months_is_a_caution(unreported, severity):
    (found,) = checked(months=months_with(range(unreported), downtime_reported=False))
    assert found.severity == severity
    assert f"unreported in {unreported} of 36" in found.text


@pytest.mark.parametrize(
    ("lost_pct", "severity", "opening"),
    [(1.9, NOTE, NOTE), (2, CAUTION, CAUTION), (14.9, CAUTION, CAUTION), (15, SERIOUS, CAUTION)],
)
def test_stops_are_graded_by_all_the_energy_that_they_take(lost_pct, severity, opening):
    months = months_with([0, 7], use="shortfall", downtime_reported=False)
    found = severities(
        checked(months=months, downtime_loss_pct=1, unreported_loss_pct=lost_pct - 1)
    )
    assert (found["standstill"], found["low-opening"]) == (severity, opening)


@pytest.mark.parametrize(("row", "is_reported"), [(1, False), (0, True)])
def test_a_low_opening_is_the_first_month_with_no_reported_cause(row, is_reported):
    months = list(months_with([row], use="standstill", downtime_reported=is_reported))
    months[9] = replace(months[9], use="standstill", downtime_reported=False)
    assert "low-opening" not in severities(checked(months=months))


@pytest.mark.parametrize(
    ("first", "missing", "span", "severity"),
    [
        (date(2018, 12, 1), 1, 20, NOTE),
        (date(2019, 1, 1), 1, 19, CAUTION),
        (date(2018, 1, 1), 3, 31, CAUTION),
    ],
)
def test_over_one_month_in_twenty_missing_is_a_caution(first, missing, span, severity):
    months = exact_result().months[:20] + exact_result().months[20 + missing :]
    (found,) = checked(months=months, first_month=first, last_month=date(2020, 7, 1))
    assert found.severity == severity
    assert f"{missing} of the {span} months" in found.text


@pytest.mark.parametrize(
    ("use", "code"),
    [
        ("lumped", "lumped-months"),
        ("start-up", "start-up-months"),
        ("excess", "excess-months"),
        ("invalid", "invalid-months"),
        ("no reference", "unreferenced-months"),
        ("old", "old-months"),
    ],
)
def test_months_of_each_special_use_are_named(use, code):
    assert "Mar 2018" in text_of(checked(months=months_with([2], use=use)), code)


@pytest.mark.parametrize(
    ("r2", "severity", "words"),
    [
        (0.79, CAUTION, " 79%"),
        (0.5, CAUTION, " 50%"),
        (0.49, SERIOUS, " 49%"),
        (-1, SERIOUS, " 0%"),
    ],
)
def test_a_weak_correlation(r2, severity, words):
    (found,) = with_reference(r2=r2)
    assert (found.code, found.severity, words in found.text) == ("weak-correlation", severity, True)


def test_an_r2_of_08_and_ten_years_are_enough():
    assert with_reference(r2=0.8, years=10) == []
    assert list(severities(with_reference(years=10, from_ltm=True))) == ["twelve-month-index"]


@pytest.mark.parametrize(("months", "severity"), [(119, CAUTION), (36, CAUTION), (35, SERIOUS)])
def test_a_short_reference(months, severity):
    (found,) = with_reference(years=months / 12)
    assert (found.code, found.severity) == ("short-long-term", severity)
    assert f"{months} months" in found.text


def test_the_kind_of_index_is_told():
    short = with_reference(years=5, from_ltm=True, density_corrected=False)
    assert [each.code for each in short] == ["short-long-term", "twelve-month-index"]
    assert "its 100%" in short[0].text
    assert list(severities(with_reference(density_corrected=False))) == ["no-density-correction"]


def test_a_trend_beyond_two_standard_deviations_is_told():
    assert checked(drift=DriftResult(-1, 0.5, 0, 1, 1)) == []
    assert "1.1% a year" in text_of(checked(drift=DriftResult(-1.1, 0.5, 0, 1, 1)), "output-trend")


@pytest.mark.parametrize(("gaps", "severity"), [(9, NOTE), (10, CAUTION)])
def test_gaps_in_over_a_quarter_of_the_months_are_a_caution(gaps, severity):
    coverage = [0.9, *[0.98] * (gaps - 1), 0.99]
    covered = {x.month: share for x, share in zip(exact_result().months, coverage, strict=False)}
    (found,) = check_record(record([1], covered=covered), exact_result())
    assert (found.code, found.severity) == ("months-with-gaps", severity)
    assert "as little as 90.0%" in found.text


def test_losses_from_scada_are_told():
    (found,) = check_record(record([1], estimated_from="SCADA"), exact_result())
    assert found.code == "estimated-losses"


@pytest.mark.parametrize(
    ("rated_kw", "code", "words"),
    [(1250, "beyond-physics", " 80%"), (125_000, "implausible-energy", " 0.80%")],
)
def test_an_implausible_capacity_factor(rated_kw, code, words):
    # The mean power is 1,000 kW.
    (found,) = check_rating(replace(exact_result(), gross_kwh=8_766_000), rated_kw)
    assert (found.code, words in found.text) == (code, True)


@pytest.mark.parametrize("rated_kw", [None, 2000, 100_000])
def test_a_plausible_or_unknown_capacity_factor(rated_kw):
    assert list(check_rating(replace(exact_result(), gross_kwh=8_766_000), rated_kw)) == []
