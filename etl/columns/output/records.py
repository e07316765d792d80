"""The records of a production table by asset and time, and notes that say where a fault lies."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windyield.common.wording import count, listed
from windyield.etl.cells.times.spellings import DAY_S
from windyield.etl.columns.output.levels import Mask, Values
from windyield.etl.words import quote

Rows = NDArray[np.uint32]


@dataclass(frozen=True)
class Records:
    """A table's periods, with one row of `frame` for each of its lines.

    `frame` has `row`, `asset_id`, and either `month` or `time_utc` and `interval_s`.
    """

    frame: pl.DataFrame
    kept: pl.Series
    # Each row's rated power, if the table gives it.
    rated_kw: Values | None = None

    @property
    def is_monthly(self) -> bool:
        """Whether the periods are calendar months."""
        return "month" in self.frame.columns

    @property
    def time(self) -> str:
        """The name of the frame's time column."""
        return "month" if self.is_monthly else "time_utc"

    @cached_property
    def step_s(self) -> Values:
        """The length of each row's period."""
        if self.is_monthly:
            return self.frame["month"].dt.days_in_month().cast(pl.Float64).to_numpy() * DAY_S
        return self.frame["interval_s"].cast(pl.Float64).to_numpy()

    @cached_property
    def start_s(self) -> Values:
        """The start of each row's period, in seconds from 1970."""
        return self.frame[self.time].dt.epoch("s").cast(pl.Float64).to_numpy()

    @cached_property
    def by_asset(self) -> list[Rows]:
        """The good rows of each asset, in order of time."""
        good = self.frame.select("row", "asset_id", self.time).filter(self.kept)
        groups = good.sort(self.time, maintain_order=True).group_by("asset_id", maintain_order=True)
        return [rows.to_numpy() for rows in groups.agg("row")["row"]]

    def assets(self, where: Mask) -> str:
        """Name the assets that have a row in the mask, for a note."""
        names = self.frame["asset_id"].filter(pl.Series(where) & self.kept).unique().sort()
        more = [f"{len(names) - 4:,} more"] if len(names) > 4 else []
        return listed([*map(quote, names[:4]), *more])

    def describe(self, where: Mask) -> str:
        """Say how many rows the mask has, and of which assets and dates, for a note."""
        times = self.frame[self.time].filter(pl.Series(where) & self.kept).sort()
        form = "%Y-%m" if self.is_monthly else "%Y-%m-%d"
        dates = " to ".join(dict.fromkeys(format(times[at], form) for at in (0, -1)))
        return f"{count(len(times), 'record')} of {self.assets(where)}, {dates}"
