"""A farm's meters side by side: each one's share of the farm, and its low months."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.operating.months import START_UP_MONTHS
from windyield.analysis.operating.records import ENERGY_FIELDS, MeterRecord
from windyield.analysis.statistics import upper_median

# A month under this share of the expected is low.
# Healthy turbines of one farm stay within about 5% of their usual share of a month.
_LOW_SHARE = 0.85
RETIRED_AFTER_MONTHS = 12
_POLISH_ROUNDS, _SHARE_ROUNDS = 8, 32


class MeterGrid:
    """A farm's monthly energies, with a row for each meter and a column for each month.

    A missing reading is NaN. A turbine's gross energy is modelled as its fixed share times the
    farm's energy in that month, so a turbine that is added, removed or unread biases neither.
    `factors`, by meter and month, scale every energy but `metered_kwh`.
    """

    def __init__(self, records: Sequence[MeterRecord], factors: Floats | float = 1) -> None:
        self.records = records
        first, last = min(x.months[0] for x in records), max(x.months[-1] for x in records)
        self.months = np.arange(first, last + 1)
        self.metered_kwh = self._stack("net_kwh")
        self.net_kwh, self.gross_kwh, self.curtailed_kwh, self.icing_kwh = (
            self._stack(name) * factors for name in ENERGY_FIELDS
        )
        self.is_reported = self._stack("downtime_reported") == 1
        self.is_read = np.isfinite(self.net_kwh)

    def _stack(self, name: str) -> Floats:
        """Return one field of every record as a matrix of meters by months."""
        values = np.full((len(self.records), self.months.size), np.nan)
        for row, each in zip(values, self.records, strict=True):
            row[(each.months - self.months[0]).astype(np.int64)] = getattr(each, name)
        return values

    @cached_property
    def _logs(self) -> Floats:
        return np.asarray(np.log(np.where(self.gross_kwh > 0, self.gross_kwh, np.nan)))

    @cached_property
    def log_sizes(self) -> Floats:
        """The logarithm of each turbine's usual gross energy, by a median polish.

        It takes the upper median, so that of two turbines the better one sets the expectation.
        """
        sizes = upper_median(self._logs.T)
        for _ in range(_POLISH_ROUNDS):
            levels = upper_median(self._logs - sizes[:, None])
            # A turbine that ran alone matches its month by definition, which shows nothing.
            is_compared = np.isfinite(self._logs).sum(axis=0) > 1
            compared = upper_median(np.where(is_compared, self._logs - levels, np.nan).T)
            sizes = np.where(np.isnan(compared), sizes, compared)
        return sizes

    @cached_property
    def is_low(self) -> Bools:
        """The months in which a turbine is well under its usual share of the farm."""
        relative = self._logs - self.log_sizes[:, None]
        return np.asarray(self.is_read & ~(relative - upper_median(relative) > np.log(_LOW_SHARE)))

    @cached_property
    def is_normal(self) -> Bools:
        """The months with a reading that is not low."""
        return self.is_read & ~self.is_low

    @cached_property
    def last_output(self) -> list[np.datetime64]:
        """Each meter's last month with output, or the month before the grid if it has had none."""
        return [max(self.months[row > 0], default=self.months[0] - 1) for row in self.net_kwh]

    @cached_property
    def is_present(self) -> Bools:
        """Whether each turbine is still part of the farm.

        It must have produced, or begun to report, in the farm's last twelve months of output.
        Decommissioned turbines are left out, unless no other remains.
        """
        cutoff = max(self.last_output) - RETIRED_AFTER_MONTHS
        is_active = np.array(self.last_output) > cutoff
        is_active |= [each.months[0] > cutoff for each in self.records]
        is_standing = np.array([not self.is_dismantled(each) for each in self.records])
        is_present = is_active & is_standing
        return np.asarray(is_present if is_present.any() else is_active)

    @cached_property
    def is_running(self) -> Bools:
        """Whether each turbine is present, and produced in the farm's last month of output."""
        return np.asarray(self.is_present & (np.array(self.last_output) == max(self.last_output)))

    def is_due(self, months: Times, now: np.datetime64) -> Bools:
        """Return, by meter and month, whether a reading is expected as of `now`.

        One is expected from the meter's first reading until it is retired.
        """
        rows = []
        for each, is_present in zip(self.records, self.is_present, strict=True):
            is_retired = not is_present or (
                each.decommissioned is not None and each.decommissioned <= now
            )
            rows.append((months >= each.months[0]) & ~((months > each.months[-1]) & is_retired))
        return np.array(rows)

    def is_dismantled(self, record: MeterRecord) -> bool:
        """Return whether the turbine was decommissioned by the grid's last month."""
        return record.decommissioned is not None and bool(record.decommissioned <= self.months[-1])

    @cached_property
    def is_starting(self) -> Bools:
        """Start-up months: the low ones that open a new turbine's record, and any before those."""
        found = np.zeros_like(self.is_low)
        for row, each in enumerate(self.records):
            commissioned = each.commissioned
            if commissioned is None and (self.net_kwh[row] > 0).any():
                first = self.months[self.net_kwh[row] > 0][0]
                commissioned = first if first > self.months[0] else None
            if commissioned is not None:
                opening = np.logical_and.accumulate(
                    ~self.is_normal[row] | (self.months <= commissioned)
                )
                found[row] = opening & (self.months < commissioned + START_UP_MONTHS)
        return found & (len(self.records) > 1)

    @cached_property
    def shared_months(self) -> Bools:
        """The months in which a turbine and at least one other ran normally."""
        normal = self.is_normal & ~self.is_starting
        return np.asarray(normal & (normal.sum(axis=0) > 1))

    @cached_property
    def sizes(self) -> Floats:
        """Each turbine's rated power in kW, or 1 for all if any rating is unknown."""
        ratings = [each.rated_kw for each in self.records]
        return np.array(ratings if all(ratings) else np.ones(len(ratings)), np.float64)

    @cached_property
    def shares(self) -> Floats:
        """Each turbine's share of the farm's gross energy. Those of present turbines sum to 1.

        Shares and the farm's monthly energy are fitted in turn, on `shared_months`. A turbine that
        has no such month gets a share in proportion to its size.
        """
        shares, is_known = self.sizes.copy(), self.shared_months.any(axis=1)
        for _ in range(_SHARE_ROUNDS):
            farm_kwh = np.nan_to_num(self._farm_gross_kwh(shares, self.shared_months))
            own_kwh = np.where(self.shared_months, self.gross_kwh, 0).sum(axis=1)
            shares[is_known] = own_kwh[is_known] / (self.shared_months @ farm_kwh)[is_known]
        if is_known.any():
            shares[~is_known] *= shares[is_known].sum() / self.sizes[is_known].sum()
        return np.asarray(shares / shares[self.is_present].sum())

    def _farm_gross_kwh(self, shares: Floats, counted: Bools) -> Floats:
        """Scale the `counted` turbines' gross energy up to the whole farm's; NaN if none counts."""
        counted_share = np.where(counted.any(axis=0), shares @ counted, np.nan)
        return np.asarray(np.where(counted, self.gross_kwh, 0).sum(axis=0) / counted_share)

    @cached_property
    def expected_kwh(self) -> Floats:
        """Each turbine's gross energy as predicted by those that ran normally; NaN if none did."""
        return np.outer(
            self.shares, self._farm_gross_kwh(self.shares, self.is_normal & ~self.is_starting)
        )

    @cached_property
    def downtime_kwh(self) -> Floats:
        """Energy lost to downtime, reported or from SCADA; NaN where gross energy is unknown."""
        others_kwh = self.net_kwh + self.curtailed_kwh + self.icing_kwh
        return np.asarray(np.maximum(self.gross_kwh - others_kwh, 0))

    @cached_property
    def shortfall_kwh(self) -> Floats:
        """Energy that a turbine lost in a low month, beyond its known losses."""
        made_kwh = np.fmax(self.gross_kwh, self.net_kwh + self.curtailed_kwh)
        return np.where(
            self.is_low & ~self.is_starting, np.fmax(self.expected_kwh - made_kwh, 0), 0
        )
