"""Which loss counts, how losses compound, and losses typed as fractions."""

import pytest

from windyield.analysis.site.fractions import as_fractions
from windyield.analysis.site.losses import (
    Loss,
    metered_losses,
    net_of,
    site_losses,
    total_loss_pct,
    waterfall,
)


def bases(losses):
    return {loss.category: loss.basis for loss in losses}


def test_losses_compound():
    losses = site_losses({"wake": 10.0, "availability": 20.0})
    assert net_of(1000, losses) == pytest.approx(720)
    assert total_loss_pct(losses) == pytest.approx(28)
    assert [lost for _, lost, _ in waterfall(1000, losses)] == pytest.approx([100, 180, 0, 0, 0, 0])


def test_a_table_is_used_as_given_and_the_rest_is_not_considered():
    assert list(bases(site_losses({"electrical": 2.0})).values()).count("not considered") == 5
    assert total_loss_pct(site_losses({})) == 0


def test_with_no_table_the_generic_set_is_marked_and_one_turbine_has_no_wake():
    farm, single = site_losses(None, turbines=4), site_losses(None, turbines=1)
    assert set(bases(farm).values()) == {"generic"}
    assert net_of(1, farm) == pytest.approx(0.94 * 0.965 * 0.98 * 0.98 * 0.99)
    assert net_of(1, single) == pytest.approx(0.965 * 0.98 * 0.98 * 0.99)


def test_given_goes_before_known_and_known_before_generic():
    known = [
        Loss("availability", 10.0, "calculated"),
        Loss("availability", 10.0, "calculated"),
        Loss("wake", 0.0, "included"),
    ]
    wake, availability, electrical, *_ = site_losses(None, known, turbines=4)
    assert (wake.loss_pct, electrical.basis) == (0, "generic")
    assert availability.loss_pct == pytest.approx(19)
    availability = site_losses({"availability": 3.0}, known)[1]
    assert (availability.loss_pct, availability.basis) == (3, "given")
    assert "19.0%" in availability.note


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"wake": 0.06, "electrical": 0.02, "curtailment": 0}, {"wake": 6, "electrical": 2}),
        ({"wake": 6, "availability": 0.03}, {"availability": 3}),
        ({"wake": 0.94, "availability": 0.97}, {"wake": 6, "availability": 3}),
        ({"wake": 6, "environmental": 0.2, "electrical": 0.9}, {}),
        ({"environmental": 0.5}, {}),
        ({"environmental": 0.12}, {}),
        ({"environmental": 0.09}, {"environmental": 9}),
        ({"environmental": 0.2, "electrical": 0.29}, {"environmental": 20, "electrical": 29}),
        ({"wake": 0.3}, {}),
        ({"availability": 0.85}, {"availability": 15}),
        ({"availability": 0.97, "electrical": 1}, {"availability": 3}),
        ({"availability": 0.97, "electrical": 1.2}, {}),
        ({"electrical": 0.9}, {}),
        ({"electrical": 0.98, "wake": 0.9}, {"electrical": 2, "wake": 10}),
        ({"curtailment": 0}, {}),
    ],
)
def test_fractions_are_told_from_small_losses(given, meant):
    assert as_fractions(given) == pytest.approx(meant)


def test_a_given_loss_is_added_to_icing_that_a_meter_has_suffered():
    losses, overruled = metered_losses(
        {"environmental": 1}, [Loss("environmental", 10, "calculated")]
    )
    assert (losses[0].loss_pct, overruled) == (pytest.approx(10.9), [])


@pytest.mark.parametrize(
    ("given_pct", "loss_pct", "basis"),
    [(5, 5, "given"), (3.2, 3.24, "given"), (3.1, 3.24, "calculated")],
)
def test_a_given_loss_never_undoes_the_meters_but_may_round_it(given_pct, loss_pct, basis):
    metered = [Loss("availability", 3.24, "calculated"), Loss("curtailment", 1, "calculated")]
    losses, overruled = metered_losses({"availability": given_pct, "blockage": 2}, metered)
    assert [(x.loss_pct, x.basis) for x in losses] == [
        (loss_pct, basis),
        (1, "calculated"),
        (2, "given"),
    ]
    assert [x.code for x in overruled] == ([] if basis == "given" else ["loss-below-record"])


def test_a_given_loss_says_what_it_does_to_the_known_one():
    known = [Loss("wake", 0, "included"), Loss("electrical", 2, "generic")]
    wake, availability, electrical, *_ = site_losses(
        {"wake": 1, "availability": 1, "electrical": 1}, known
    )
    assert wake.note.startswith("On top of")
    assert availability.note == electrical.note == ""


def test_the_largest_part_of_a_category_gives_its_basis():
    known = [Loss("wake", 1, "generic", "Small."), Loss("wake", 5, "calculated", "Large.")]
    assert site_losses({}, known)[0] == Loss(
        "wake", pytest.approx(5.95), "calculated", "Small. Large."
    )
    assert site_losses(None)[0].loss_pct == 0
