"""The recommended estimate: every reference at once, with the site's distribution kept.

It starts from the speed ratio to a weighted mean of the references, and departs from that only
as far as the campaign gives evidence: by direction, speed, time of day and season.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.mcp import ridge
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.reference import Reference

_HARMONICS = 3
_NIGHT_HOURS = 8
# Fitted to part of a year, a seasonal wave extrapolates badly to the rest of it.
_MONTHS_FOR_SEASONS = 11
_EXCLUDING_PENALTY = 1e9
# Keeps references that are all but copies of each other solvable.
_MIN_PENALTY = 0.001
# No reference is taken to be steadier than this, so none can take all the weight.
_MIN_WANDER = 0.01


@dataclass(frozen=True)
class AutoConstants:
    """The tuning constants of `auto`.

    They are the middle of a flat optimum, which scripts/calibrate_mcp.py tests on stations left
    out.
    """

    # Holds a reference's slope near its share of the plain ratio: this times the variance of its
    # yearly departure from the others. Stations wander, and so are held firmly; nodes hardly do.
    wander_penalty: float = 400
    # Holds every other term near zero; the n-th direction harmonic n times as firmly.
    shape_penalty: float = 0.01
    # How much of the fit is to daily means, in which timing errors and gusts have cancelled.
    daily_share: float = 0.7


CONSTANTS = AutoConstants()


def predict(campaigns: Campaigns, constants: AutoConstants = CONSTANTS) -> Prediction:
    """Predict the long term by one ridge regression on all the references."""
    harmonics = _HARMONICS if campaigns.sectors > 1 else 0
    references = [pair.reference for pair in campaigns.pairs]
    timeline = campaigns.pair.timeline
    shapes = [
        terms
        for reference in references
        for terms in (ridge.direction_terms(reference, harmonics), _other_terms(reference))
    ]
    angle = timeline.calendar_months * np.pi / 6
    seasons = np.repeat([np.cos(angle), np.sin(angle)], timeline.month_lengths, axis=1)
    design = ridge.Regressors(references, [*shapes, seasons])

    orders = [*np.repeat(np.arange(1, harmonics + 1), 2), 2, 1] * len(references) + [1, 1]
    wander = _Wander(references)
    penalties = [*(_MIN_PENALTY + constants.wander_penalty * wander.usual(12))]
    penalties += [constants.shape_penalty * order for order in orders]
    by_campaign = np.tile(penalties, (len(campaigns.months), 1))
    seen = (campaigns.months @ np.eye(12)[timeline.calendar_months] > 0).sum(axis=1)
    by_campaign[seen < _MONTHS_FOR_SEASONS, -2:] = _EXCLUDING_PENALTY

    prior_weights = _prior_weights(campaigns, wander)
    fit = ridge.fit(campaigns, design, by_campaign, prior_weights, constants.daily_share)
    return ridge.prediction(campaigns, design, fit, keep_distribution=True)


def _other_terms(reference: Reference) -> Floats:
    """Return two regressors: curvature, and the usual daytime rise for the month and hour.

    The second ties the daily cycle, which any campaign shows, to the yearly one, which it may not.
    """

    def compute() -> Floats:
        speeds, timeline = ridge.relative_speeds(reference), reference.wind.timeline
        cell = timeline.calendar_months[timeline.month_of_row] * 24 + timeline.hour_of_row
        counts = np.bincount(cell, reference.wind.known, 12 * 24).reshape(12, 24)
        usual = np.bincount(cell, speeds, 12 * 24).reshape(12, 24) / np.maximum(counts, 1)
        night = np.sort(usual, axis=1)[:, :_NIGHT_HOURS].mean(axis=1, keepdims=True)
        daytime = (usual - night) * (counts > 0).all(axis=1, keepdims=True)
        return np.array([(speeds - 1) ** 2, daytime.ravel()[cell]])

    return reference.remember("curvature and daytime", compute)


def _prior_weights(campaigns: Campaigns, wander: "_Wander") -> Floats:
    """Weight the references in each campaign, before the fit.

    A reference gains weight by correlating with the site, and loses it by departing from the
    others.
    """
    moments = [pair.overall(campaigns.months, campaigns.sectors) for pair in campaigns.pairs]
    r = np.nan_to_num(np.array([one.correlation for one in moments]).T)
    r2 = np.clip(r, 1e-3, 1 - 1e-12) ** 2
    departures = [wander.within(months) + wander.usual(months.sum()) for months in campaigns.months]
    return np.asarray(r2 / np.sqrt((1 - r2) * (np.array(departures) + _MIN_WANDER**2)))


class _Wander:
    """Each reference's squared departure from the others. It is 0 for a reference on its own."""

    def __init__(self, references: Sequence[Reference]) -> None:
        totals = np.array([reference.wind.monthly_totals_ms for reference in references]).T
        self._used = (totals > 0).all(axis=1)
        self._shares = totals[self._used] / totals[self._used].sum(axis=0)

    def within(self, months: Bools) -> Floats:
        """Return the squared departures over the selected months."""
        chosen = self._shares[months[self._used]]
        return self._squares(chosen.sum(axis=0, keepdims=True) if len(chosen) else chosen)

    def usual(self, months: int) -> Floats:
        """Return the mean squared departures over every run of this many months."""
        running = np.cumsum(np.pad(self._shares, ((1, 0), (0, 0))), axis=0)
        return self._squares(running[months:] - running[:-months])

    @staticmethod
    def _squares(shares: Floats) -> Floats:
        logs = np.log(shares)
        # Between the median, which ignores one bad reference, and the mean, which is steadier.
        centre = (np.median(logs, axis=1) + logs.mean(axis=1)) / 2
        return np.asarray(((logs - centre[:, None]) ** 2).sum(axis=0) / max(len(logs), 1))
