"""Which references share enough time with the site, and with each other, to be used."""

from collections.abc import Sequence

from windyield.analysis.mcp.winds import MIN_COVERAGE, Wind
from windyield.common.errors import WindyieldError
from windyield.common.wording import count

_LEAST_PERIODS = 2
# A reference that misses much of the campaign is tied to the site through another reference.
# An error in that tie goes straight into the long term, so it needs this long in common.
_LEAST_TIE_YEARS, _SOUND_TIE_YEARS = 0.5, 0.9


def overlapping(site: Wind, references: Sequence[Wind]) -> tuple[list[Wind], list[str]]:
    """The references that can be used, and warnings about the rest and the doubtful."""
    fullest = max(references, key=lambda one: _shared(site, one))
    most, period = _shared(site, fullest), site.timeline.period
    if most < _LEAST_PERIODS:
        raise WindyieldError(
            f"The series overlap in {count(most, period)}, and a fit needs at least "
            f"{_LEAST_PERIODS}: {'; '.join(map(_extent, [site, *references]))}. "
            "Load a reference that covers the campaign."
        )
    kept, warnings = [], []
    for one in references:
        own, tie = _shared(site, one), _shared(fullest, one)
        tie_years = tie / site.timeline.periods_per_year
        shares = (
            f"it shares only {count(own, period)} with {site.name}, and {tie:,} with {fullest.name}"
        )
        if own < _LEAST_PERIODS:
            warnings.append(f"{_extent(one)}, and is left out for not overlapping {site.name}.")
        elif own < most / 2 and tie_years < _LEAST_TIE_YEARS:
            warnings.append(f"{_extent(one)}, and is left out: {shares}.")
        else:
            kept.append(one)
            if own < MIN_COVERAGE * most and tie_years < _SOUND_TIE_YEARS:
                warnings.append(
                    f"{_extent(one)}: {shares}. The uncertainty may then be too small; "
                    "compare with the result from each reference alone."
                )
    return kept, warnings


def _shared(a: Wind, b: Wind) -> int:
    return int((a.known & b.known).sum())


def _extent(wind: Wind) -> str:
    days = wind.timeline.starts[wind.known].astype("datetime64[D]")
    if not len(days):
        return f"{wind.name} has nothing in the period"
    return f"{wind.name} runs from {days[0]} to {days[-1]}"
