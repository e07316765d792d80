"""Each term by hand, on a model of 36 months whose parts are set to round numbers."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from support.operating import exact_model, exact_result
from windyield.analysis.operating.model import RecordScatter
from windyield.analysis.operating.months import MonthClassification
from windyield.analysis.operating.results import DriftResult, OutputStep
from windyield.analysis.operating.uncertainty import (
    known_wind_terms,
    reference_break_terms,
    wind_terms,
)
from windyield.analysis.site.fleet_experience import EXPERIENCE
from windyield.analysis.site.variability import Variability

SCATTER = RecordScatter(regression=0.012, references=0.015, yearly=0.025, yearly_losses=0.12)
# One turbine's breakdowns scatter by √(4² + 3²) = 5%.
FLEETS = replace(EXPERIENCE, turbine_sd_pct=4, plant_sd_pct=3)


def terms(references=1, turbines=None, steps=(), scatter=SCATTER):
    """24 months are normal, 3 are shortfalls and the others do not count."""
    model = exact_model()
    model = replace(
        model,
        record=replace(model.record, turbines=turbines),
        history=replace(model.history, steps=steps),
        uses=MonthClassification(np.repeat(["normal", "shortfall", "old"], [24, 3, 9])),
        fits=model.fits * references,
        scatter=scatter,
    )
    return {x.id: x for x in known_wind_terms(model, DriftResult(0, 1, -1, 0.4, 2.5), FLEETS)}


def references_with(*gross_by_length_kwh, years=(15, 15, 15)):
    own = exact_result().references[0]
    return [
        replace(own, gross_by_length_kwh=each, years=length)
        for each, length in zip(gross_by_length_kwh, years, strict=False)
    ]


def test_every_term_of_a_single_turbine():
    found = terms()
    assert {name: (term.sigma_pct, term.basis) for name, term in found.items()} == {
        "meter": (0.5, "generic"),
        "regression": (approx(1.2), "calculated"),
        "choice-of-reference": (2, "generic"),
        "yearly-scatter": (approx(2.5), "calculated"),
        "breakdowns": (approx(13), "calculated"),  # √(12² + 5²)
        "loss-level": (approx(13 / 1.5), "calculated"),  # 27 months are 1.5² years
        "degradation": (approx(0.4 * 2.5), "calculated"),
    }
    assert found["degradation"].growth_pct == 0.4
    assert [name for name, term in found.items() if term.annual] == ["yearly-scatter", "breakdowns"]


def test_the_notes_say_what_the_terms_rest_on():
    one, two = terms(), terms(references=2, turbines=2)
    assert "of 24 months" in one["regression"].note and "27 months" in one["loss-level"].note
    assert "no second reference" in one["choice-of-reference"].note
    assert "2 references, and at least 1.4%" in two["choice-of-reference"].note
    assert one["breakdowns"].note.endswith("5.0% that real fleets show for 1 turbine.")
    assert two["breakdowns"].note.endswith("for 2 equal turbines.")


@pytest.mark.parametrize(
    ("spread", "sigma_pct", "basis"), [(0.015, 1.5, "calculated"), (0.009, 1, "generic")]
)
def test_the_spread_of_four_references_is_at_least_half_of_2_pct(spread, sigma_pct, basis):
    term = terms(4, scatter=replace(SCATTER, references=spread))["choice-of-reference"]
    assert (term.sigma_pct, term.basis) == (approx(sigma_pct), basis)


@pytest.mark.parametrize(("own_pct", "basis"), [(3.1, "generic"), (3.2, "calculated")])
def test_breakdowns_are_generic_while_the_fleets_scatter_is_the_larger(own_pct, basis):
    # Sixteen turbines have √(4²/16 + 3²) = 3.16%.
    term = terms(turbines=16, scatter=replace(SCATTER, yearly_losses=own_pct / 100))["breakdowns"]
    assert (term.sigma_pct, term.basis) == (approx((own_pct**2 + 10) ** 0.5), basis)


@pytest.mark.parametrize(
    ("size_pct", "months", "is_lasting", "sigma_pct"),
    [
        (-20, 4, False, 20),  # A recent fall may last,
        (20, 4, False, None),  # and a recent rise is not counted on.
        (-16, 11, True, 5),  # √(3² + (16/4)²)
        (25, 11, True, 34**0.5),  # A rise of 25% is 20% of the new level: √(3² + (20/4)²)
        (-16, 12, True, 3 * 48 / 60),
        (-16, 59, True, 3 * 1 / 60),
        (-16, 60, True, None),
        (-16, 70, True, None),
    ],
)
def test_only_the_last_step_adds_uncertainty(size_pct, months, is_lasting, sigma_pct):
    earlier = OutputStep(date(2010, 1, 1), -50, 80, True, 9)
    last = OutputStep(date(2019, 1, 1), size_pct, months, is_lasting, 3)
    term = terms(steps=(earlier, earlier, last)).get("output-step")
    assert (term and term.sigma_pct) == approx(sigma_pct)


def test_a_break_in_wind_speed_counts_twice_in_energy():
    (term,) = reference_break_terms(1.5)
    assert (term.id, term.sigma_pct, term.speed_pct) == ("reference-breaks", 3, 1.5)
    assert list(reference_break_terms(0)) == []


def test_the_wind_terms_by_hand():
    # The references have 16 years on average. Their lengths spread by 1% and 3%; one has none.
    references = references_with({10: 99, 12: 101}, {10: 194, 11: 206}, {}, years=(20, 19, 9))
    found = {term.id: term for term in wind_terms(references, Variability(0.06, 14, False))}
    assert {name: term.sigma_pct for name, term in found.items()} == approx(
        {"inter-annual-variability": 6, "long-term-mean": 6 / 4, "long-term-length": 2}
    )
    assert "14 whole calendar years" in found["inter-annual-variability"].note
    assert "10 to 12 years" in found["long-term-length"].note


@pytest.mark.parametrize(("by_length_kwh", "count"), [({10: 99}, 2), ({10: 99, 11: 101}, 3)])
def test_the_length_of_the_long_term_needs_two_lengths(by_length_kwh, count):
    found = wind_terms(references_with(by_length_kwh), Variability(0.08, 5, True))
    assert len(found) == count
    assert "fewer than 10 whole years" in found[0].note
