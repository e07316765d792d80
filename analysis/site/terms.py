"""The catalogue of uncertainty terms: each one's id, label, category and behaviour.

A kind of site supplies only a term's size, through `make_term`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from windyield.analysis.site.uncertainty import (
    Basis,
    BetweenSites,
    Term,
    total_sigma_pct,
    total_tail_share,
)

INTER_ANNUAL = "inter-annual-variability"
DOUBTFUL_METERS = "doubtful-meters"
# The key of the project file that replaces all annual terms.
YEAR_TO_YEAR = "year_to_year"
# Near its cut-out a turbine's energy hardly follows the mean speed, but it is no more certain.
_LEAST_SENSITIVITY = 0.5


@dataclass(frozen=True)
class TermKind:
    """What holds for a term at every site. The fields are those of `Term`."""

    name: str
    # An error of method, such as a default, is the same at all sites and does not average out.
    between_sites: BetweenSites = "shared"
    annual: bool = False
    tail_share: float = 0


# By category, in the order of the reports, and then by id. An id never changes.
# Sites in the same weather also miss their references in the same months.
CATALOGUE = {
    "measurement": {
        "meter": TermKind("Meter"),
        DOUBTFUL_METERS: TermKind("Doubtful meters", "independent"),
        "instruments": TermKind("Instruments"),
        "disagreeing-anemometers": TermKind("Disagreeing anemometers"),
        "wakes-at-mast": TermKind("Neighbours’ wakes at the mast"),
        "air-density": TermKind("Air density"),
        "wind-climate": TermKind("Wind climate"),
    },
    "historical_wind": {
        "regression": TermKind("Regression", "as the wind"),
        "choice-of-reference": TermKind("Choice of reference"),
        "reference-breaks": TermKind("Reference breaks"),
        "long-term-correction": TermKind("Long-term correction"),
        "long-term-mean": TermKind("Long-term mean", "as the wind"),
        "long-term-length": TermKind("Length of the long term", "as the wind"),
    },
    "future_variability": {
        INTER_ANNUAL: TermKind("Inter-annual variability", "as the wind", annual=True),
        "yearly-scatter": TermKind(
            "Yearly scatter round the reference", "as the wind", annual=True
        ),
        "breakdowns": TermKind("Breakdowns", "independent", annual=True, tail_share=1),
        "climate-change": TermKind("Change of climate"),
    },
    "vertical_extrapolation": {"vertical-extrapolation": TermKind("Vertical extrapolation")},
    "horizontal_extrapolation": {
        "horizontal-extrapolation": TermKind("Horizontal extrapolation"),
        "model-scatter": TermKind("Scatter around the model"),
        "model-transfer": TermKind("Carrying the model to a new place"),
    },
    "plant_performance": {
        "power-curve": TermKind("Power curve"),
        "wakes": TermKind("Wakes"),
        "wind-direction": TermKind("Wind direction", "independent"),
        "losses": TermKind("Losses"),
        "doubtful-losses": TermKind("Doubtful losses"),
        "loss-level": TermKind("Level of losses", "independent", tail_share=1),
        "curtailment-level": TermKind("Level of curtailment"),
        "output-step": TermKind("Step in output", "independent", tail_share=1),
        "degradation": TermKind("Degradation", tail_share=1),
        "budget": TermKind("Budget"),
    },
}
CATEGORIES = tuple(CATALOGUE)


def make_term(
    term_id: str,
    sigma_pct: float,
    basis: Basis,
    note: str = "",
    *,
    speed_pct: float | None = None,
    growth_pct: float = 0,
) -> Term:
    """Make the catalogue's term of this id, with a site's own size."""
    (category,) = (name for name, kinds in CATALOGUE.items() if term_id in kinds)
    return Term(
        id=term_id,
        category=category,
        sigma_pct=sigma_pct,
        basis=basis,
        note=note,
        speed_pct=speed_pct,
        growth_pct=growth_pct,
        **vars(CATALOGUE[category][term_id]),
    )


def speed_to_energy_pct(speed_pct: float, sensitivity: float) -> float:
    """Convert an uncertainty in speed to energy. `sensitivity` is % of energy per % of speed."""
    return speed_pct * max(abs(sensitivity), _LEAST_SENSITIVITY)


def in_energy(in_speed: Iterable[Term], sensitivity: float) -> list[Term]:
    """Convert terms whose `sigma_pct` is in % of wind speed to % of energy."""
    return [
        replace(
            term,
            sigma_pct=speed_to_energy_pct(term.sigma_pct, sensitivity),
            speed_pct=term.sigma_pct,
        )
        for term in in_speed
    ]


def with_given(terms: Sequence[Term], given_pct: Mapping[str, float]) -> tuple[Term, ...]:
    """Replace terms by the user's own figures, and sort all by category.

    A category's figure replaces its lasting terms, and `year_to_year` all annual ones.
    """
    kept = [term for term in terms if _replacing_key(term) not in given_pct]
    for key, sigma_pct in given_pct.items():
        replaced = [term for term in terms if _replacing_key(term) == key]
        own_pct = total_sigma_pct(replaced, 1)
        note = f"In place of this report's own {own_pct:.1f}%." if own_pct else ""
        parts = tuple(
            replace(term, sigma_pct=term.sigma_pct * sigma_pct / own_pct, basis="given")
            for term in replaced
            if own_pct
        )
        given = replace(_given_term(key, sigma_pct), note=note, parts=parts)
        kept.append(replace(given, tail_share=total_tail_share(replaced, 1)))
    return by_category(kept)


def by_category(terms: Iterable[Term]) -> tuple[Term, ...]:
    """Sort terms by category, in the order of the reports."""
    return tuple(sorted(terms, key=lambda term: CATEGORIES.index(term.category)))


def _replacing_key(term: Term) -> str | None:
    """Return the key of the user's table that replaces this term."""
    if term.annual:
        return YEAR_TO_YEAR
    # No single figure can stand for a term that grows, nor for a fault in the meters.
    return None if term.growth_pct or term.id == DOUBTFUL_METERS else term.category


def _given_term(key: str, sigma_pct: float) -> Term:
    if key == YEAR_TO_YEAR:
        return make_term(INTER_ANNUAL, sigma_pct, "given")
    # Two categories have a single term of their own name, which the figure then is.
    return Term(
        id=key.replace("_", "-"),
        category=key,
        name=key.replace("_", " ").capitalize(),
        sigma_pct=sigma_pct,
        basis="given",
    )
