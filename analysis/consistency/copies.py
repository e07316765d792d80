"""Recognise near copies: series from one source, such as neighbouring reanalysis nodes."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.timeline import Wind

# Of hourly speeds. Neighbouring nodes reach 0.96 to 0.98, and MERRA-2 and ERA5 about 0.91.
_SAME_SOURCE_CORRELATION = 0.95


def group_near_copies(
    sources: Mapping[str, str], are_alike: Callable[[str, str], bool]
) -> dict[str, str]:
    """Return a group label for each named series, which near copies share.

    `sources` gives each one's reanalysis, or "" if that is unknown. Series of one reanalysis
    are always a group, and `are_alike` decides for any pair in which a source is unknown.
    A label is a member's source, or else a member's name.
    """
    groups = {name: source or name for name, source in sources.items()}
    for a, b in combinations(sources, 2):
        if not (sources[a] and sources[b]) and are_alike(a, b):
            merged, label = (groups[a], groups[b]), sources[b] or groups[a]
            groups = {name: label if own in merged else own for name, own in groups.items()}
    return groups


def sources_of(winds: Sequence[Wind]) -> dict[str, str]:
    """Return each series' source: its own if known, else that of a series which it nearly copies.

    An hourly series that copies none is its own source. Daily and monthly means correlate too
    well to tell, so their unknown sources stay "".
    """
    sources = {wind.name: wind.source for wind in winds}
    if winds[0].timeline.period != "hour":
        return sources
    by_name = {wind.name: wind for wind in winds}

    def are_alike(a: str, b: str) -> bool:
        both = by_name[a].known & by_name[b].known
        x, y = by_name[a].speeds_ms[both], by_name[b].speeds_ms[both]
        return bool(x.size and x.std() * y.std() and _correlate_as_copies(np.array([x, y]))[0, 1])

    return group_near_copies(sources, are_alike)


def near_copy_matrix(winds: Sequence[Wind]) -> Bools:
    """Return whether each two series are near copies, over the periods that all of them have."""
    if len(winds) == 1:
        return np.ones((1, 1), dtype=np.bool_)
    known = np.all([wind.known for wind in winds], axis=0)
    return _correlate_as_copies(np.array([wind.speeds_ms[known] for wind in winds]))


def _correlate_as_copies(speeds_ms: Floats) -> Bools:
    covariance = np.cov(speeds_ms, bias=True)
    sd_ms = np.sqrt(np.diag(covariance))
    return np.asarray(covariance >= _SAME_SOURCE_CORRELATION * np.outer(sd_ms, sd_ms))
