"""Recognises series from one source, such as neighbouring nodes, by how closely they agree."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from windyield.analysis.timeline import Wind

# Of hourly speeds. Neighbouring nodes reach 0.96 to 0.98, and MERRA-2 and ERA5 about 0.91.
SAME_SOURCE_CORRELATION = 0.95


def sources_of(winds: Sequence[Wind]) -> dict[str, str]:
    """By name: the source that a series is known to have, else that of one which it copies."""
    sources = {wind.name: wind.source for wind in winds}
    for a, b in combinations(winds, 2):
        both = a.known & b.known
        x, y = a.speeds_ms[both], b.speeds_ms[both]
        if (
            a.timeline.period != "hour"
            or (a.source and b.source)
            or not (x.size and x.std() * y.std())
        ):
            continue
        if np.corrcoef(x, y)[0, 1] >= SAME_SOURCE_CORRELATION:
            shared = b.source or sources[a.name] or sources[b.name] or a.name
            joined = {sources[a.name], sources[b.name]} - {""}
            sources = {
                k: shared if v in joined or k in (a.name, b.name) else v for k, v in sources.items()
            }
    return sources
