"""Brings references of different lengths to one long term, each filled from the others."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.mcp.campaigns import Campaigns, FitOptions
from windyield.analysis.mcp.methods import ratio
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.veer import site_directions
from windyield.analysis.timeline import Wind


def extend(references: Sequence[Reference]) -> list[Reference]:
    """Fill each one's gaps by sector ratio, from the others in order of their correlation."""
    return [_filled(one, _needed_fills(one, references)) for one in references]


def extend_pairs(pairs: Sequence[Pair]) -> tuple[Pair, ...]:
    """The same for a back-test, whose choices of references mostly fill each in the same way."""

    def extended(pair: Pair) -> Pair:
        fills = _needed_fills(pair.reference, [each.reference for each in pairs])
        if not fills:
            return pair
        return pair.remember(
            ("filled", *fills), lambda: Pair(pair.site, _filled(pair.reference, fills))
        )

    return tuple(map(extended, pairs))


@dataclass(frozen=True, eq=False)
class _Fill:
    """What one donor gives the rows that a reference lacks."""

    correlation: float
    speeds_ms: Floats
    directions_deg: Floats


def _fill(wind: Wind, donor: Reference) -> _Fill | None:
    gaps, every_month = wind.gaps, np.ones(len(wind.timeline.months), dtype=np.bool_)
    if not donor.wind.known[gaps].any():
        return None
    fit = Campaigns((Pair(wind, donor),), every_month[None], every_month, FitOptions())
    if not fit.overall.count[0]:
        return None
    correlation = float(np.nan_to_num(fit.overall.correlation[0]))
    speeds_ms = ratio.predict(fit).series(0)[gaps]
    return _Fill(correlation, speeds_ms, site_directions(fit.pair, fit.sectors, rows=gaps))


def _needed_fills(reference: Reference, donors: Sequence[Reference]) -> list[_Fill]:
    """Best first, without those that would find no gap left."""
    wind, needed = reference.wind, []
    found = (reference.remember(("fill", x), partial(_fill, wind, x)) for x in donors)
    is_open = np.ones(wind.gaps.size, dtype=bool)
    for fill in sorted(filter(None, found), key=lambda fill: -fill.correlation):
        if np.isfinite(fill.speeds_ms[is_open]).any():
            needed.append(fill)
            is_open &= np.isnan(fill.speeds_ms)
    return needed


def _filled(reference: Reference, fills: Sequence[_Fill]) -> Reference:
    if not fills:
        return reference
    wind, rows = reference.wind, reference.wind.gaps
    speeds, directions = wind.speeds_ms.copy(), wind.directions_deg.copy()
    has_vane = np.isfinite(directions).any()
    for fill in fills:
        gaps = np.isnan(speeds[rows])
        speeds[rows[gaps]] = fill.speeds_ms[gaps]
        if has_vane:
            directions[rows[gaps]] = fill.directions_deg[gaps]
    return Reference(replace(wind, speeds_ms=speeds, directions_deg=directions))
