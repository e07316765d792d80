"""The recommended estimate: every reference at once, with the site's distribution kept.

It starts from the speed ratio to a weighted mean of the references, and departs from that only
as far as the campaign gives evidence: by direction, speed, time of day and season.
"""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats
from windyield.analysis.mcp import ridge
from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.prediction import Prediction
from windyield.analysis.mcp.reference import Reference

_HARMONICS = 3
_NIGHT_HOURS = 8
# Fitted to part of a year, a seasonal wave runs wild in the rest of it.
_MONTHS_FOR_SEASONS = 11
_SWITCHED_OFF = 1e9
# No reference is taken to be steadier than this, so none can take all the weight.
_LEAST_WANDER = 0.01


@dataclass(frozen=True)
class Constants:
    """Chosen by leaving stations out, with scripts/calibrate_mcp.py."""

    # Holds each reference's slope near its share of the plain ratio.
    weight_penalty: float = 0.1
    # Holds every other term near zero; the n-th direction harmonic n times as firmly.
    shape_penalty: float = 0.01
    # How much of the fit is to daily means, in which timing errors and gusts have cancelled.
    daily_share: float = 0.7


CONSTANTS = Constants()


def predict(campaigns: Campaigns, constants: Constants = CONSTANTS) -> Prediction:
    harmonics = _HARMONICS if campaigns.sectors > 1 else 0
    references = [pair.reference for pair in campaigns.pairs]
    timeline = campaigns.pair.timeline
    shapes = [
        terms
        for reference in references
        for terms in (ridge.direction_terms(reference, harmonics), _other_terms(reference))
    ]
    angle = timeline.calendar_months[timeline.month_of_row] * np.pi / 6
    design = ridge.Design(references, [*shapes, np.array([np.cos(angle), np.sin(angle)])])

    orders = [*np.repeat(np.arange(1, harmonics + 1), 2), 2, 1] * len(references) + [1, 1]
    penalties = [constants.weight_penalty] * len(references)
    penalties += [constants.shape_penalty * order for order in orders]
    by_campaign = np.tile(penalties, (len(campaigns.months), 1))
    seen = (campaigns.months @ np.eye(12)[timeline.calendar_months] > 0).sum(axis=1)
    by_campaign[seen < _MONTHS_FOR_SEASONS, -2:] = _SWITCHED_OFF

    fit = ridge.fit(campaigns, design, by_campaign, _trust(campaigns), constants.daily_share)
    return ridge.prediction(campaigns, design, fit, keep_distribution=True)


def _other_terms(reference: Reference) -> Floats:
    """Curvature, and the reference's usual rise in daytime wind for the month and hour.

    The second ties the daily cycle, which any campaign shows, to the yearly one, which it may not.
    """

    def work_out() -> Floats:
        speeds, timeline = ridge.relative_speeds(reference), reference.wind.timeline
        cell = timeline.calendar_months[timeline.month_of_row] * 24 + timeline.hour_of_row
        counts = np.bincount(cell, reference.wind.known, 12 * 24).reshape(12, 24)
        usual = np.bincount(cell, speeds, 12 * 24).reshape(12, 24) / np.maximum(counts, 1)
        night = np.sort(usual, axis=1)[:, :_NIGHT_HOURS].mean(axis=1, keepdims=True)
        daytime = (usual - night) * (counts > 0).all(axis=1, keepdims=True)
        return np.array([(speeds - 1) ** 2, daytime.ravel()[cell]])

    return reference.remember("curvature and daytime", work_out)


def _trust(campaigns: Campaigns) -> Floats:
    """By campaign and reference: more for following the site, less for straying from the others."""
    if len(campaigns.pairs) == 1:
        return np.ones((len(campaigns.months), 1))
    moments = [pair.overall(campaigns.months, campaigns.sectors) for pair in campaigns.pairs]
    r = np.nan_to_num(np.array([one.correlation for one in moments]).T)
    r2 = np.clip(r, 1e-3, 1 - 1e-12) ** 2
    return np.asarray(r2 / np.sqrt((1 - r2) * (_wander(campaigns) + _LEAST_WANDER**2)))


def _wander(campaigns: Campaigns) -> Floats:
    """Each reference's squared departure from the others: in the campaign, and in its like."""
    winds = [pair.reference.wind for pair in campaigns.pairs]
    totals = np.array([wind.monthly_totals_ms for wind in winds]).T
    used = (totals > 0).all(axis=1)
    running = np.cumsum(np.vstack([np.zeros(len(winds)), totals[used]]), axis=0)
    wander = np.zeros((len(campaigns.months), len(winds)))
    for campaign, months in enumerate(campaigns.months & used):
        if length := int(months.sum()):
            sums = np.vstack([months @ totals, running[length:] - running[:-length]])
            logs = np.log(sums / running[-1])
            centre = (np.median(logs, axis=1) + logs.mean(axis=1)) / 2
            departures = logs - centre[:, None]
            wander[campaign] = departures[0] ** 2 + departures[1:].var(axis=0)
    return wander
