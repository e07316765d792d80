"""A farm's meters side by side: each one's share, and the months in which it fell short."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.operating.months import START_UP_MONTHS
from windyield.analysis.operating.records import MeterRecord

# Sound turbines of one farm stay within about 5% of their usual share of a month.
_LOW_SHARE = 0.85
RETIRED_AFTER_MONTHS = 12
_ROUNDS = 8


class MeterGrid:
    """Each array has a row for each meter and a column for each month. No reading is NaN.

    A turbine's gross energy is taken as its own share times the farm's month, so a turbine that
    comes, goes or misses a month changes neither.
    """

    def __init__(self, records: Sequence[MeterRecord]) -> None:
        self.records = records
        first, last = min(x.months[0] for x in records), max(x.months[-1] for x in records)
        self.months = np.arange(first, last + 1)
        self.net_kwh, self.gross_kwh = self._column("net_kwh"), self._column("gross_kwh")
        self.curtailed_kwh, self.icing_kwh = (
            self._column("curtailed_kwh"),
            self._column("icing_kwh"),
        )
        self.is_reported = self._column("downtime_reported") == 1
        self.is_read = np.isfinite(self.net_kwh)
        self.is_low = self._find_low()
        self.is_normal = self.is_read & ~self.is_low

    def _column(self, name: str) -> Floats:
        values = np.full((len(self.records), self.months.size), np.nan)
        for row, each in zip(values, self.records, strict=True):
            row[(each.months - self.months[0]).astype(np.int64)] = getattr(each, name)
        return values

    def _find_low(self) -> Bools:
        """Against the upper median of the others, by a median polish of the logarithms."""
        logs = np.log(np.where(self.gross_kwh > 0, self.gross_kwh, np.nan))
        sizes = _upper_median(logs.T)
        for _ in range(_ROUNDS):
            levels = _upper_median(logs - sizes[:, None])
            sizes = _upper_median((logs - levels).T)
        return np.asarray(self.is_read & ~(logs - sizes[:, None] - levels > np.log(_LOW_SHARE)))

    @cached_property
    def last_output(self) -> list[np.datetime64]:
        """Before the record, for a turbine that has never had any."""
        return [max(self.months[row > 0], default=self.months[0] - 1) for row in self.net_kwh]

    @cached_property
    def is_present(self) -> Bools:
        """The turbines that the farm still has."""
        runs = np.array(self.last_output) > max(self.last_output) - RETIRED_AFTER_MONTHS
        runs |= [
            each.months[0] > max(self.last_output) - RETIRED_AFTER_MONTHS for each in self.records
        ]
        stands = np.array([not self.is_dismantled(each) for each in self.records])
        return np.asarray(runs & stands if (runs & stands).any() else runs)

    def is_due(self, months: Times, now: np.datetime64) -> Bools:
        """Whether each meter should report: from its first reading until it is retired."""
        rows = []
        for each, stands in zip(self.records, self.is_present, strict=True):
            is_retired = not stands or (
                each.decommissioned is not None and each.decommissioned <= now
            )
            rows.append((months >= each.months[0]) & ~((months > each.months[-1]) & is_retired))
        return np.array(rows)

    def is_dismantled(self, record: MeterRecord) -> bool:
        return record.decommissioned is not None and bool(record.decommissioned <= self.months[-1])

    @cached_property
    def is_starting(self) -> Bools:
        """The low months that open the record of a new turbine, and any before it was built."""
        found = np.zeros_like(self.is_low)
        for row, each in enumerate(self.records):
            began = each.commissioned
            if began is None and (self.net_kwh[row] > 0).any():
                first = self.months[self.net_kwh[row] > 0][0]
                began = first if first > self.months[0] else None
            if began is not None:
                opening = np.logical_and.accumulate(~self.is_normal[row] | (self.months <= began))
                found[row] = opening & (self.months < began + START_UP_MONTHS)
        return found & (len(self.records) > 1)

    @cached_property
    def shared_months(self) -> Bools:
        """Those that show a turbine's share: it ran normally, and so did another."""
        normal = self.is_normal & ~self.is_starting
        return np.asarray(normal & (normal.sum(axis=0) > 1))

    @cached_property
    def shares(self) -> Floats:
        """Of the gross energy. Those of the present turbines sum to 1."""
        ratings = [each.rated_kw for each in self.records]
        by_size = np.array(ratings if all(ratings) else np.ones(len(ratings)), np.float64)
        shares, is_known = by_size.copy(), self.shared_months.any(axis=1)
        for _ in range(4 * _ROUNDS):
            levels = np.nan_to_num(self._levels(shares, self.shared_months))
            own_kwh = np.where(self.shared_months, self.gross_kwh, 0).sum(axis=1)
            shares[is_known] = own_kwh[is_known] / (self.shared_months @ levels)[is_known]
        if is_known.any():
            shares[~is_known] *= shares[is_known].sum() / by_size[is_known].sum()
        return np.asarray(shares / shares[self.is_present].sum())

    def _levels(self, shares: Floats, counted: Bools) -> Floats:
        known = np.where(counted.any(axis=0), shares @ counted, np.nan)
        return np.asarray(np.where(counted, self.gross_kwh, 0).sum(axis=0) / known)

    @cached_property
    def expected_kwh(self) -> Floats:
        """Each turbine's gross energy, going by those that ran normally. NaN if none did."""
        return np.outer(self.shares, self._levels(self.shares, self.is_normal & ~self.is_starting))

    @cached_property
    def downtime_kwh(self) -> Floats:
        """As reported, or estimated from SCADA. NaN for a month with no gross energy."""
        others_kwh = self.net_kwh + self.curtailed_kwh + self.icing_kwh
        return np.asarray(np.maximum(self.gross_kwh - others_kwh, 0))

    @cached_property
    def shortfall_kwh(self) -> Floats:
        """What a low turbine lacks beyond that."""
        made_kwh = np.fmax(self.gross_kwh, self.net_kwh + self.curtailed_kwh)
        return np.where(
            self.is_low & ~self.is_starting, np.fmax(self.expected_kwh - made_kwh, 0), 0
        )


def _upper_median(values: Floats) -> Floats:
    """Of each column, leaving out NaN. Of two turbines, the better one is believed."""
    middle = np.isfinite(values).sum(axis=0) // 2
    return np.asarray(np.take_along_axis(np.sort(values, axis=0), middle[None], axis=0)[0])
