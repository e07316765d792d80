"""Finds the assets whose newest month is well below what their index predicts."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from windyield.analysis.arrays import Bools, Floats, Times
from windyield.analysis.turbines.ltm import ltm_lines

# Of the expected energy. One bad month moves a twelve-month sum only a twelfth as much.
_LOW_MONTH_PCT, _LOW_LTM_PCT = 70, 90


@dataclass(frozen=True, kw_only=True)
class NewestMonths:
    """Each asset's newest energy and index, with the regression sums of the months before.

    Where `is_ltm`, the index has only last-twelve-month values, so energies are twelve-month sums.
    """

    asset_id: list[str]
    month: Times
    is_ltm: Bools
    index_pct: Floats
    energy_kwh: Floats
    # The means and centred sums that `ltm_lines` takes.
    past_sums: tuple[Floats, ...]


@dataclass(frozen=True)
class LowAsset:
    """An asset whose newest energy is well below what its index predicts.

    `months` is the length of the period compared: 1, or 12 where the index has only LTM values.
    """

    asset_id: str
    month: date
    months: int
    share_of_expected_pct: float


def find_low_assets(newest: NewestMonths) -> tuple[LowAsset, ...]:
    """Compare each asset's newest energy with its regression on the index. List the worst first."""
    line = ltm_lines(*newest.past_sums)
    expected_kwh = line.intercept + line.slope * newest.index_pct
    share_pct = 100 * newest.energy_kwh / np.where(expected_kwh > 0, expected_kwh, np.nan)
    is_low = share_pct < np.where(newest.is_ltm, _LOW_LTM_PCT, _LOW_MONTH_PCT)
    found = (
        LowAsset(
            newest.asset_id[row],
            newest.month[row].item(),
            12 if newest.is_ltm[row] else 1,
            float(share_pct[row]),
        )
        for row in np.flatnonzero(is_low).tolist()
    )
    return tuple(sorted(found, key=lambda each: (each.share_of_expected_pct, each.asset_id)))
