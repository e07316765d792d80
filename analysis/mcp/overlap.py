"""Which references share enough time with the site, and with each other, to be used."""

from collections.abc import Sequence

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.timeline import MIN_COVERAGE, Wind
from windyield.common.errors import WindyieldError
from windyield.common.wording import count

_LEAST_PERIODS = 2
# A reference that misses much of the campaign is tied to the site through another reference.
# An error in that tie goes straight into the long term, so it needs this long in common.
_LEAST_TIE_YEARS, _SOUND_TIE_YEARS = 0.5, 0.9


def overlapping(site: Wind, references: Sequence[Wind]) -> tuple[list[Wind], list[Limitation]]:
    """The references that can be used, and limitations about the rest and the doubtful."""
    fullest = max(references, key=lambda one: _shared(site, one))
    most, period = _shared(site, fullest), site.timeline.period
    if most < _LEAST_PERIODS:
        raise WindyieldError(
            f"The series overlap in {count(most, period)}, and a fit needs at least "
            f"{_LEAST_PERIODS}: {'; '.join(map(_extent, [site, *references]))}. "
            "Load a reference that covers the campaign."
        )
    kept, doubts = [], []
    for one in references:
        own, tie = _shared(site, one), _shared(fullest, one)
        tie_years = tie / site.timeline.periods_per_year
        facts = {"extent": _extent(one), "site": site.label}
        shares = {"own": count(own, period), "tie": f"{tie:,}", "other": fullest.label}
        if own < _LEAST_PERIODS:
            doubts.append(limitation("reference-left-out/no-overlap", **facts))
        elif own < most / 2 and tie_years < _LEAST_TIE_YEARS:
            doubts.append(limitation("reference-left-out/little-overlap", **facts, **shares))
        else:
            kept.append(one)
            if own < MIN_COVERAGE * most and tie_years < _SOUND_TIE_YEARS:
                doubts.append(limitation("weak-tie", **facts, **shares))
    return kept, doubts


def _shared(a: Wind, b: Wind) -> int:
    return int((a.known & b.known).sum())


def _extent(wind: Wind) -> str:
    days = wind.timeline.starts[wind.known].astype("datetime64[D]")
    if not len(days):
        return f"{wind.label} has nothing in the period"
    return f"{wind.label} runs from {days[0]} to {days[-1]}"
