"""Decides what each reported month is: normal, a loss, or no evidence at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windyield.analysis.arrays import Bools, Floats
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex, covered_by_all
from windyield.analysis.operating.regression import Design, robust_expectation, robust_scale
from windyield.common.errors import WindyieldError

MIN_MONTHS = 12
RECENT_MONTHS = 60
START_UP_MONTHS = 12
START_UP_SHARE = 0.8
OUTLIER_SCALES = 2.5
SHORTFALL_SHARE = 0.9
# A month whose downtime is reported is believed for longer.
REPORTED_SHORTFALL_SHARE = 0.7
EXCESS_SHARE = 1.5


class Use(StrEnum):
    NORMAL = "normal"
    SHORTFALL = "shortfall"
    STANDSTILL = "standstill"
    START_UP = "start-up"
    EXCESS = "excess"
    INVALID = "invalid"
    NO_REFERENCE = "no reference"
    OLD = "old"
    LUMPED = "lumped"


# The months whose losses stand for the future.
COUNTED = (Use.NORMAL, Use.LUMPED, Use.SHORTFALL, Use.STANDSTILL)
IN_THE_FIT = (Use.NORMAL, Use.LUMPED)


@dataclass(frozen=True)
class MonthUses:
    """One `Use` for each month of a record."""

    uses: NDArray[np.str_]

    @cached_property
    def _names(self) -> list[str]:
        return list(self.uses.tolist())

    def are(self, *uses: Use) -> Bools:
        return np.array([each in uses for each in self._names], dtype=bool)

    @cached_property
    def counted(self) -> Bools:
        return self.are(*COUNTED)

    @cached_property
    def in_the_fit(self) -> Bools:
        return self.are(*IN_THE_FIT)


def classify_months(
    record: MeterRecord, references: Sequence[MonthlyIndex], lumped: Bools
) -> MonthUses:
    """Sort the months, judging each against an outlier-resistant fit to the references."""
    uses = np.full(record.months.size, Use.NORMAL.value, dtype="U12")
    covered = covered_by_all(references, record.months)
    uses[np.isnan(record.gross_kwh)] = Use.STANDSTILL
    uses[~covered] = Use.NO_REFERENCE
    if covered.any():
        uses[record.months <= record.months[covered][-1] - RECENT_MONTHS] = Use.OLD
    usable = uses == Use.NORMAL.value
    _require_months(record, references, uses, usable)

    judged = usable | (uses == Use.STANDSTILL.value)
    expected, scale = _expectation(record, references, judged, usable)
    gross, net = record.gross_kwh, record.net_kwh
    outlier = usable & (np.abs(gross - expected) > OUTLIER_SCALES * scale)
    share = np.where(record.downtime_reported, REPORTED_SHORTFALL_SHARE, SHORTFALL_SHARE)
    uses[outlier & (gross < share * expected)] = Use.SHORTFALL
    uses[outlier & (gross > EXCESS_SHARE * expected)] = Use.EXCESS
    # A stopped turbine draws a little power. More than that below zero is a false reading, and
    # so is a month of ordinary output whose downtime is impossible.
    no_gross = judged & ~usable
    uses[no_gross & ((net < -0.05 * expected) | (net > 0.5 * expected))] = Use.INVALID
    usual_share = net[usable].sum() / gross[usable].sum()
    low = judged & (net <= START_UP_SHARE * usual_share * expected)
    uses[_start_up(record, low)] = Use.START_UP
    _require_months(record, references, uses, usable & (uses != Use.START_UP.value))
    uses[lumped & (uses == Use.NORMAL.value)] = Use.LUMPED
    return MonthUses(uses)


def _expectation(
    record: MeterRecord, references: Sequence[MonthlyIndex], judged: Bools, usable: Bools
) -> tuple[Floats, float]:
    """The references' mean prediction of the judged months, and its typical miss in kWh."""
    matrices = [
        Design.of(x, int(usable.sum())).matrix(x, record.months[judged]) for x in references
    ]
    expected = np.zeros(record.months.size)
    expected[judged] = robust_expectation(matrices, record.gross_kwh[judged], usable[judged])
    return expected, robust_scale(
        (record.gross_kwh - expected)[usable], max(x.shape[1] for x in matrices)
    )


def _start_up(record: MeterRecord, low: Bools) -> Bools:
    """The unbroken run of low months that opens the record, while the asset is new.

    With no commissioning date, only a year or more with neither output nor downtime shows that.
    """
    began = record.commissioned
    if began is None:
        empty = np.logical_and.accumulate((record.net_kwh == 0) & ~record.downtime_reported)
        if empty.sum() < START_UP_MONTHS:
            return np.zeros(low.size, dtype=bool)
        began = record.months[empty.sum()]
    return np.logical_and.accumulate(low) & (record.months < began + START_UP_MONTHS)


def _require_months(
    record: MeterRecord, references: Sequence[MonthlyIndex], uses: NDArray[np.str_], usable: Bools
) -> None:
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
