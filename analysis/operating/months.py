"""Classifies each reported month as normal, as a loss, or as unusable."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.regression import (
    RegressionDesign,
    robust_expectation,
    robust_scale,
)
from windyield.common.errors import WindyieldError

MIN_MONTHS = 12
# Only this many of a record's last months count, except for its trend.
RECENT_MONTHS = 60
START_UP_MONTHS = 12
# In robust standard deviations of the residuals.
OUTLIER_SCALES = 2.5
# The rest are shares of the energy that the month's wind predicts.
START_UP_SHARE = 0.8
SHORTFALL_SHARE = 0.9
# A month whose downtime is reported must fall further to count as a shortfall.
REPORTED_SHORTFALL_SHARE = 0.7
EXCESS_SHARE = 1.5


class Use(StrEnum):
    """How the estimate treats a month. docs/methods/operating.md defines each."""

    NORMAL = "normal"
    SHORTFALL = "shortfall"
    STANDSTILL = "standstill"
    START_UP = "start-up"
    EXCESS = "excess"
    INVALID = "invalid"
    NO_REFERENCE = "no reference"
    OLD = "old"
    LUMPED = "lumped"
    PARTIAL = "partly covered"


# The months whose losses are taken to recur, and those that the regression uses.
COUNTED = (Use.NORMAL, Use.LUMPED, Use.SHORTFALL, Use.STANDSTILL)
IN_THE_FIT = (Use.NORMAL, Use.LUMPED)


@dataclass(frozen=True)
class MonthClassification:
    """The use of each month of a record."""

    uses: NDArray[np.str_]

    def are(self, *uses: Use) -> Bools:
        """Return, for each month, whether it has one of these uses."""
        return np.isin(self.uses, uses)

    @cached_property
    def counted(self) -> Bools:
        """The months that count towards the losses."""
        return self.are(*COUNTED)

    @cached_property
    def in_the_fit(self) -> Bools:
        """The months that the regression uses."""
        return self.are(*IN_THE_FIT)


def classify_months(
    record: MeterRecord, references: Sequence[MonthlyIndex], is_lumped: Bools
) -> MonthClassification:
    """Classify each month by comparing it with a robust regression on the references.

    Raise a WindyieldError if fewer than twelve months are usable.
    """
    uses = np.full(record.months.size, Use.NORMAL.value, dtype="U12")
    covered = covered_by_all(references, record.months)
    uses[np.isnan(record.gross_kwh)] = Use.STANDSTILL
    uses[~covered] = Use.NO_REFERENCE
    if covered.any():
        uses[record.months <= record.months[covered][-1] - RECENT_MONTHS] = Use.OLD
    usable = uses == Use.NORMAL.value
    _require_months(record, references, uses, usable)

    recent = usable | (uses == Use.STANDSTILL.value)
    expected, scale = _expected_gross(record, references, recent, usable)
    gross, net = record.gross_kwh, record.net_kwh
    outlier = usable & (np.abs(gross - expected) > OUTLIER_SCALES * scale)
    share = np.where(record.downtime_reported, REPORTED_SHORTFALL_SHARE, SHORTFALL_SHARE)
    uses[outlier & (gross < share * expected)] = Use.SHORTFALL
    uses[outlier & (gross > EXCESS_SHARE * expected)] = Use.EXCESS
    # A stopped turbine draws a little power. More than that below zero is a false reading, and
    # so is a month of ordinary output whose downtime is impossible.
    no_gross = recent & ~usable
    uses[no_gross & ((net < -0.05 * expected) | (net > 0.5 * expected))] = Use.INVALID
    usual_share = net[usable].sum() / gross[usable].sum()
    low = recent & (net <= START_UP_SHARE * usual_share * expected)
    uses[_start_up_months(record, low)] = Use.START_UP
    _require_months(record, references, uses, usable & (uses != Use.START_UP.value))
    uses[is_lumped & (uses == Use.NORMAL.value)] = Use.LUMPED
    return MonthClassification(uses)


def _expected_gross(
    record: MeterRecord, references: Sequence[MonthlyIndex], recent: Bools, usable: Bools
) -> tuple[Floats, float]:
    """Predict the `recent` months from a robust fit to the `usable` ones.

    Return the predictions (zero in other months) and the residuals' standard deviation, in kWh.
    """
    matrices = [
        RegressionDesign.of(x, int(usable.sum())).matrix(x, record.months[recent])
        for x in references
    ]
    expected = np.zeros(record.months.size)
    expected[recent] = robust_expectation(matrices, record.gross_kwh[recent], usable[recent])
    return expected, robust_scale(
        (record.gross_kwh - expected)[usable], max(x.shape[1] for x in matrices)
    )


def _start_up_months(record: MeterRecord, low: Bools) -> Bools:
    """Find the unbroken run of low months that opens the record, within a year of commissioning.

    With no commissioning date, the asset counts as new only if its record opens with a year or
    more of neither output nor downtime.
    """
    commissioned = record.commissioned
    if commissioned is None:
        empty = np.logical_and.accumulate((record.net_kwh == 0) & ~record.downtime_reported)
        if empty.sum() < START_UP_MONTHS:
            return np.zeros(low.size, dtype=bool)
        commissioned = record.months[empty.sum()]
    return np.logical_and.accumulate(low) & (record.months < commissioned + START_UP_MONTHS)


def _require_months(
    record: MeterRecord, references: Sequence[MonthlyIndex], uses: NDArray[np.str_], usable: Bools
) -> None:
    """Raise a WindyieldError that counts the months by use, if too few are usable."""
    if usable.sum() >= MIN_MONTHS:
        return
    kinds, counts = np.unique(uses[~usable], return_counts=True)
    others = ", ".join(f"{kind}: {count}" for kind, count in zip(kinds, counts, strict=True))
    reported = f" It has {uses.size} reported months in all ({others})." if others else ""
    names = " and ".join(each.station_id for each in references)
    raise WindyieldError(
        f"Asset {record.asset_id} has {usable.sum()} months of production that can be compared "
        f"with {names}, and {MIN_MONTHS} are needed.{reported} Load more months, or name a "
        "reference that covers them."
    )
