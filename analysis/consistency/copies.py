"""Recognises series from one source, such as neighbouring nodes, by how closely they agree."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from windyield.analysis.timeline import Wind

# Of hourly speeds. Neighbouring nodes reach 0.96 to 0.98, and MERRA-2 and ERA5 about 0.91.
SAME_SOURCE_CORRELATION = 0.95


def sources_of(winds: Sequence[Wind]) -> dict[str, str]:
    """By name: the source that a series is known to have, else that of one which it copies.

    An hourly series that copies none is its own source.
    """
    sources = {wind.name: wind.source for wind in winds}
    if winds[0].timeline.period != "hour":
        return sources
    sources = {name: source or name for name, source in sources.items()}
    for a, b in combinations(winds, 2):
        both = a.known & b.known
        x, y = a.speeds_ms[both], b.speeds_ms[both]
        is_open = not (a.source and b.source) and x.size and x.std() * y.std()
        if is_open and np.corrcoef(x, y)[0, 1] >= SAME_SOURCE_CORRELATION:
            joined, shared = (sources[a.name], sources[b.name]), b.source or sources[a.name]
            sources = {name: shared if own in joined else own for name, own in sources.items()}
    return sources
