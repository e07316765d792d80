"""The curtailment to expect of an asset, which follows the market and the grid and not the wind."""

from dataclasses import dataclass

import numpy as np

from windyield.analysis.arrays import Floats

# The least change, as a share of gross energy, that is a new level.
_MIN_CHANGE = 0.01
# One event, such as work on the grid, lasts no longer than this. It sets no new level.
_EVENT_MONTHS = 2
_LATEST_MONTHS = 6


@dataclass(frozen=True)
class Curtailment:
    """Curtailed shares of gross energy: the record's, the one to expect, and its uncertainty."""

    mean: float
    expected: float
    sd: float = 0


def expected_curtailment(curtailed_kwh: Floats, possible_kwh: Floats) -> Curtailment:
    """Expect the last twelve months' curtailment if it is a new level, and else the record's.

    Half the change is uncertain, or any further rise that the last six months show against the
    same months a year before.
    """

    def share(months: slice) -> float:
        return float(curtailed_kwh[months].sum() / possible_kwh[months].sum())

    mean = share(slice(None))
    if not mean or curtailed_kwh.size < 12 + _LATEST_MONTHS:
        return Curtailment(mean, mean)
    recent, earlier = share(slice(-12, None)), share(slice(-12))
    changes_kwh = np.sign(recent - earlier) * (curtailed_kwh - earlier * possible_kwh)[-12:]
    lasting = np.sort(changes_kwh)[:-_EVENT_MONTHS].sum() / possible_kwh[-12:].sum()
    # An event in the earlier years raises their share, but leaves their usual month as it is.
    was_usual = (curtailed_kwh[:-12] > recent * possible_kwh[:-12]).sum() > _EVENT_MONTHS
    if lasting < _MIN_CHANGE or not (recent > earlier or was_usual):
        return Curtailment(mean, mean)
    latest_rise = share(slice(-_LATEST_MONTHS, None)) - share(slice(-12 - _LATEST_MONTHS, -12))
    rise = latest_rise - max(recent - share(slice(-24, -12)), 0)
    return Curtailment(mean, recent, max(abs(recent - mean) / 2, rise))
