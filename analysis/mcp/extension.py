"""Brings references of different lengths to one long term, each filled from the others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windyield.analysis.mcp.campaigns import Campaigns, FitOptions
from windyield.analysis.mcp.methods import ratio
from windyield.analysis.mcp.pair import Pair
from windyield.analysis.mcp.reference import Reference
from windyield.analysis.mcp.veer import site_directions


def extend(references: Sequence[Reference]) -> list[Reference]:
    """Fill each one's gaps by sector ratio, from the others in order of their correlation."""
    return [_filled(one, references) for one in references]


def _filled(reference: Reference, donors: Sequence[Reference]) -> Reference:
    wind = reference.wind
    useful = [Pair(wind, donor) for donor in donors if (donor.wind.known & ~wind.known).any()]
    every_month = np.ones(len(wind.timeline.months), dtype=np.bool_)
    fits = [Campaigns((pair,), every_month[None], every_month, FitOptions()) for pair in useful]
    fits = [fit for fit in fits if fit.overall.count[0] > 0]
    if not fits:
        return reference
    speeds, directions = wind.speeds_ms, wind.directions_deg
    has_vane = np.isfinite(directions).any()
    for fit in sorted(fits, key=lambda fit: -np.nan_to_num(fit.overall.correlation[0])):
        gaps = np.isnan(speeds)
        speeds = np.where(gaps, ratio.predict(fit).series(0), speeds)
        if has_vane:
            directions = np.where(gaps, site_directions(fit.pair, fit.sectors), directions)
    return Reference(replace(wind, speeds_ms=speeds, directions_deg=directions))
