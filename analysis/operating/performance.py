"""Past performance for the operating report: the last twelve months, yearly losses and rank."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby

import numpy as np

from windyield.analysis.accounts.availability import ContractAvailability
from windyield.analysis.arrays import Floats
from windyield.analysis.operating.farm import RankedTurbine
from windyield.analysis.operating.months import COUNTED, IN_THE_FIT, Use
from windyield.analysis.operating.results import AssetMonth, OperatingResult, Step
from windyield.analysis.scada.causes import Cause

MIN_PEERS = 10


@dataclass(frozen=True, kw_only=True)
class Period:
    """Energy against the P50 in one or more reported months.

    `net_kwh` is what was recorded, and `p50_kwh` is at the same metering point. Their difference
    is the compound of `wind_pct`, `operation_pct` and what the records lack, `adjustment_kwh`.
    """

    first_month: date
    months: int
    net_kwh: float
    p50_kwh: float
    against_p50_pct: float
    # NaN where a reference does not cover the months.
    wind_pct: float
    operation_pct: float
    remark: str
    adjustment_kwh: float = 0


@dataclass(frozen=True, kw_only=True)
class YearOfLosses:
    """The energy and loss of one calendar year's counted months.

    `net_kwh` is what was recorded in them and in partly covered months. The gross energy and the
    loss go with `adjusted_kwh`, the net energy of the whole months and today's turbines.
    """

    year: int
    months: int
    low_months: int
    unreported_months: int
    gross_kwh: float
    net_kwh: float
    loss_pct: float
    adjusted_kwh: float

    @property
    def is_adjusted(self) -> bool:
        """Whether the estimate counts another energy than the recorded one."""
        return not math.isclose(self.adjusted_kwh, self.net_kwh, rel_tol=5e-4)


@dataclass(frozen=True)
class Rank:
    """A turbine's place in the fleet by gross energy per m² of rotor. Place 1 is the best.

    The energy is that of the LTM regression.
    """

    place: int
    turbines: int
    gaep_kwh_m2: float
    median_kwh_m2: float
    fleet_kwh_m2: Floats = field(repr=False)


@dataclass(frozen=True)
class LtmSeries:
    """The points and the line of the published last-twelve-month (LTM) regression."""

    months: tuple[date, ...]
    index_pct: tuple[float, ...]
    gross_kwh: tuple[float, ...]
    slope_kwh_per_pct: float
    intercept_kwh: float

    def gross_pct(self, gaep_kwh: float) -> Floats:
        """Return each period's gross energy in % of the long-term energy."""
        return 100 * np.array(self.gross_kwh) / gaep_kwh

    def fitted_kwh(self, index_pct: Floats) -> Floats:
        """Return the regression line's gross energy at each index."""
        return self.intercept_kwh + self.slope_kwh_per_pct * index_pct


@dataclass(frozen=True, kw_only=True)
class OperatingDetails:
    """What an operating site's report shows besides the P-values.

    `assessment` is the result of `aep`, before any loss or uncertainty that the site sets.
    """

    assessment: OperatingResult
    recent_months: tuple[Period, ...]
    recent_total: Period
    years: tuple[YearOfLosses, ...]
    ltm: LtmSeries | None
    # From the published figure to the site's P50.
    steps: tuple[Step, ...]
    rank: Rank | None
    # How the references agree with each other, in sentences.
    consistency: str
    # The turbines of a farm with several meters, the best first.
    turbines: tuple[RankedTurbine, ...] = ()
    # In the last twelve months.
    availability: ContractAvailability | None = None
    causes: tuple[Cause, ...] = ()


def recent_periods(result: OperatingResult, p50_kwh: float) -> tuple[tuple[Period, ...], Period]:
    """Compare each of the record's last twelve months, and their sum, with the site's P50.

    `p50_kwh` is at the metering point.
    """
    recorded = [each for each in result.months if math.isfinite(each.net_kwh)] or result.months
    last = recorded[-1].month
    scale = p50_kwh / result.metered_p50_kwh

    def later_steps_factor(month: AssetMonth) -> float:
        """Return the factor to the present level, so that steps count as operation, not wind."""
        later = (x for x in result.output_steps if x.is_lasting and x.month > month.month)
        return math.prod(1 + step.size_pct / 100 for step in later)

    recent = [
        replace(
            each,
            p50_kwh=each.p50_kwh * scale,
            fitted_kwh=each.fitted_kwh * later_steps_factor(each),
        )
        for each in recorded
        if each.month > last.replace(year=last.year - 1)
    ]
    net_share = p50_kwh / result.gross_kwh
    return tuple(_period([each], net_share) for each in recent), _period(recent, net_share)


def _period(months: Sequence[AssetMonth], net_share: float) -> Period:
    """Sum the months. `net_share` is the P50 over the long-term gross energy."""
    rows = [(m.net_kwh, m.adjustment_kwh, m.p50_kwh, m.fitted_kwh) for m in months]
    net, adjustment, p50, fitted = np.sum(rows, axis=0)
    single_use = months[0].use if len(months) == 1 else Use.NORMAL
    return Period(
        first_month=months[0].month,
        months=len(months),
        net_kwh=float(net),
        p50_kwh=float(p50),
        against_p50_pct=_above_pct(net, p50),
        wind_pct=_above_pct(fitted * net_share, p50),
        operation_pct=_above_pct(net + adjustment, fitted * net_share),
        remark="" if single_use == Use.NORMAL else single_use,
        adjustment_kwh=round(float(adjustment), 2),
    )


def _above_pct(value: float, base: float) -> float:
    """Return by how many % `value` exceeds `base`; NaN unless `base` is positive."""
    return float(100 * (value / base - 1)) if base > 0 else np.nan


def years_of_losses(result: OperatingResult) -> tuple[YearOfLosses, ...]:
    """Sum the counted months' gross and net energy by calendar year."""
    counted = [each for each in result.months if each.use in COUNTED]
    years = []
    for year, group in groupby(counted, lambda each: each.month.year):
        months = list(group)
        gross_kwh = sum(each.possible_kwh for each in months)
        adjusted_kwh = sum(each.adjusted_kwh for each in months)
        partial = [x for x in result.months if x.use == Use.PARTIAL and x.month.year == year]
        years.append(
            YearOfLosses(
                year=year,
                months=len(months),
                low_months=sum(each.use not in IN_THE_FIT for each in months),
                unreported_months=sum(not each.downtime_reported for each in months),
                gross_kwh=gross_kwh,
                net_kwh=float(np.nansum([each.net_kwh for each in (*months, *partial)])),
                loss_pct=-_above_pct(adjusted_kwh, gross_kwh),
                adjusted_kwh=adjusted_kwh,
            )
        )
    return tuple(years)


def steps_to_site(result: OperatingResult, p50_kwh: float) -> tuple[Step, ...]:
    """Return the steps from the published figure to the site's P50, with its own losses last."""
    if result.published is None:
        return ()
    if np.isclose(p50_kwh, result.p50_kwh, rtol=1e-9):
        return result.published.steps
    given = Step("The losses that the project file gives", p50_kwh - result.p50_kwh)
    return (*result.published.steps, given)


def rank_among(gaep_kwh_m2: float, others_kwh_m2: Floats) -> Rank | None:
    """Rank a turbine among others. Return None if there are fewer than ten of them."""
    if others_kwh_m2.size < MIN_PEERS:
        return None
    fleet = np.append(others_kwh_m2, gaep_kwh_m2)
    place = 1 + int((others_kwh_m2 > gaep_kwh_m2).sum())
    return Rank(place, fleet.size, gaep_kwh_m2, float(np.median(fleet)), fleet)
