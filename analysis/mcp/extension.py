"""Bring references of different lengths to one long term, by filling each from the others."""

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


def fill_references(references: Sequence[Reference]) -> list[Reference]:
    """Fill each reference's gaps by sector ratio, from the others in order of correlation."""
    return [_filled(one, _needed_fills(one, references)) for one in references]


def fill_pair_references(pairs: Sequence[Pair]) -> tuple[Pair, ...]:
    """Return the pairs with their references' gaps filled from each other."""
    filled = fill_references([pair.reference for pair in pairs])
    return tuple(
        pair if reference is pair.reference else Pair(pair.site, reference)
        for pair, reference in zip(pairs, filled, strict=True)
    )


@dataclass(frozen=True, eq=False)
class _Fill:
    """What one donor gives the rows that a reference lacks."""

    correlation: float
    speeds_ms: Floats
    directions_deg: Floats


def _fill(wind: Wind, donor: Reference) -> _Fill | None:
    """Predict a series' gaps from a donor. None if the donor cannot fill any."""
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
    """Return the donors' fills, best correlated first, without those that find no gap left."""
    wind, needed = reference.wind, []
    found = (reference.remember(("fill", x), partial(_fill, wind, x)) for x in donors)
    is_open = np.ones(wind.gaps.size, dtype=bool)
    for fill in sorted(filter(None, found), key=lambda fill: -fill.correlation):
        if np.isfinite(fill.speeds_ms[is_open]).any():
            needed.append(fill)
            is_open &= np.isnan(fill.speeds_ms)
    return needed


def _filled(reference: Reference, fills: Sequence[_Fill]) -> Reference:
    """Return the reference with its gaps filled, each from the first fill that has a value."""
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
