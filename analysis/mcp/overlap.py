"""Which references share enough time with the site, and with each other, to be used."""

from collections.abc import Sequence

from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.timeline import MIN_COVERAGE, Wind
from windyield.common.errors import WindyieldError
from windyield.common.wording import count

_MIN_PERIODS = 2
# A reference that misses much of the campaign is linked to the site through another reference.
# An error in that link goes straight into the long term, so it needs this long in common.
_MIN_LINK_YEARS, _GOOD_LINK_YEARS = 0.5, 0.9


def overlapping_references(
    site: Wind, references: Sequence[Wind]
) -> tuple[list[Wind], list[Limitation]]:
    """Return the references that overlap the site enough to be used, and any limitations.

    The limitations name those that are left out, and those that overlap only weakly.
    """
    longest = max(references, key=lambda one: _shared_periods(site, one))
    most, period = _shared_periods(site, longest), site.timeline.period
    if most < _MIN_PERIODS:
        raise WindyieldError(
            f"The series overlap in {count(most, period)}, and a fit needs at least "
            f"{_MIN_PERIODS}: {'; '.join(map(_describe_extent, [site, *references]))}. "
            "Load a reference that covers the campaign."
        )
    kept, limitations = [], []
    for one in references:
        own, link = _shared_periods(site, one), _shared_periods(longest, one)
        link_years = link / site.timeline.periods_per_year
        facts = {"extent": _describe_extent(one), "site": site.label}
        shares = {"own": count(own, period), "tie": f"{link:,}", "other": longest.label}
        if own < _MIN_PERIODS:
            limitations.append(limitation("reference-left-out/no-overlap", **facts))
        elif own < most / 2 and link_years < _MIN_LINK_YEARS:
            limitations.append(limitation("reference-left-out/little-overlap", **facts, **shares))
        else:
            kept.append(one)
            if own < MIN_COVERAGE * most and link_years < _GOOD_LINK_YEARS:
                limitations.append(limitation("weak-tie", **facts, **shares))
    return kept, limitations


def _shared_periods(a: Wind, b: Wind) -> int:
    return int((a.known & b.known).sum())


def _describe_extent(wind: Wind) -> str:
    days = wind.timeline.starts[wind.known].astype("datetime64[D]")
    if not len(days):
        return f"{wind.label} has nothing in the period"
    return f"{wind.label} runs from {days[0]} to {days[-1]}"
