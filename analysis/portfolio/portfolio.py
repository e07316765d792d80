"""A portfolio's sites with their whole records, from which the report on any month is made."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from windyield.analysis.limitations import (
    CAUTION,
    SERIOUS,
    Limitation,
    limitation,
    with_limitations,
)
from windyield.analysis.months import as_date
from windyield.analysis.operating.assessment import OperatingOptions, assess_farm
from windyield.analysis.operating.lumps import split_lumped_readings
from windyield.analysis.operating.meter_faults.findings import ContradictionError
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.metering import Metering, Record
from windyield.analysis.operating.recorded import MIN_COVERAGE, RecordedMeter
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.results import MeteringPoint, OperatingResult, at_metering_point
from windyield.analysis.operating.site import metered_estimate
from windyield.analysis.portfolio.accounts import owners_report
from windyield.analysis.portfolio.plausibility import without_impossible_readings
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.analysis.portfolio.snapshot import Budget, SiteSnapshot
from windyield.analysis.portfolio.wind import SiteWind
from windyield.analysis.scada.findings import describe_findings
from windyield.analysis.site.assumptions import SiteAssumptions
from windyield.analysis.site.net_energy import site_result
from windyield.analysis.site.result import SiteResult
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed
from windyield.common.wording import month as month_name

Month = np.datetime64
# Estimates a site from these meters and references, or raises a WindyieldError that says why not.
SiteEstimator = Callable[
    [Sequence[MeterRecord], Sequence[MonthlyIndex]], tuple[OperatingResult, SiteResult]
]


@dataclass(frozen=True)
class MeteredEstimator:
    """The `SiteEstimator` that gives the same numbers as `assess`, with a site's own settings."""

    site_id: str
    assumptions: SiteAssumptions
    options: OperatingOptions
    # On the choice of the site's references.
    warnings: Sequence[Limitation]
    metering: Metering = field(default_factory=Metering)

    def __call__(
        self, records: Sequence[MeterRecord], references: Sequence[MonthlyIndex]
    ) -> tuple[OperatingResult, SiteResult]:
        """Return the estimate from the meters, and the same with the site's own figures."""
        farm = assess_farm(records, references, self.options, self.metering.for_records(records))
        assessment, grid = with_limitations(farm.result, self.warnings), farm.turbines
        # The site's count of turbines and their size are checked in its own report.
        turbines = self.assumptions.turbines or int(grid.is_present.sum())
        site = replace(self.assumptions, turbines=turbines, rotor_diameter_m=None)
        return assessment, site_result(self.site_id, site, metered_estimate(site, assessment))


@dataclass(frozen=True, kw_only=True)
class PortfolioSite:
    """One site of a portfolio: its meters, its references, and the owner's settings for it."""

    site_id: str
    name: str
    records: Sequence[MeterRecord]
    references: Sequence[MonthlyIndex]
    estimator: SiteEstimator
    share_pct: float = 100
    # For a year, or for each of its twelve months.
    budget_kwh: float | Sequence[float] | None = None
    price_per_mwh: float | None = None
    currency: str = ""
    # On its records.
    limitations: Sequence[Limitation] = ()
    metering: Metering = field(default_factory=Metering)
    # The same meters with nothing added for gaps, once the site is `checked`.
    recorded: Sequence[RecordedMeter] = ()
    # By year, since the reports on a year's months all need the same one.
    _earlier_p50s: dict[tuple[int, str], Budget | None] = field(default_factory=dict, init=False)

    def checked(self) -> "PortfolioSite":
        """Return the site with its meters corrected, and without impossible readings."""
        corrected, faults = self.metering.corrected(self.records, self.references)
        sifted = [without_impossible_readings(each) for each in corrected]
        limitations = (
            *self.limitations,
            *(each.limitation for each in faults),
            *(each for _, found in sifted for each in found),
        )
        records = [record for record, _ in sifted]
        recorded = self.metering.recorded(records, self.records)
        return replace(self, records=records, recorded=recorded, limitations=limitations)

    def has_begun(self, month: Month) -> bool:
        """Return whether any meter had reported by this month."""
        return any(each.months[0] <= month for each in self.recorded)

    def is_late(self, month: Month) -> bool:
        """Return whether a meter that is built and not retired lacks its reading of this month."""
        if not (meters := self.metering.split(self._recorded_until(month))[0]):
            return False
        is_due = MeterGrid(meters).is_due(np.array([month]), month).ravel()
        return bool((is_due & [month not in each.delivered_months for each in meters]).any())

    def snapshot(self, month: Month) -> SiteSnapshot:
        """Assess the site on its meters up to this month, and set its budgets.

        A site that cannot be assessed yet has no estimate, and a limitation says why.
        """
        limitations = tuple(replace(x, text=f"{self.name}: {x.text}") for x in self.limitations)
        records, recorded = _until(self.records, month), self._recorded_until(month)
        metering, comparison, outages = self.metering, None, None
        if metering.split(records)[1]:
            comparison = metering.comparison(records, recorded, self.references)
            metering, recorded, outages = metering.with_gaps_explained(comparison, recorded)
        meters, turbines = self.metering.split(recorded)
        point = self.metering.point(meters)
        try:
            assessment, estimate = self._assess(month, self.references)
            wind = SiteWind.of_assessment(assessment)
            present_p50 = _p50_budget(assessment, estimate, point, "present P50")
        except WindyieldError as error:
            assessment, estimate, wind = None, None, SiteWind.of_indices(self.references)
            present_p50 = Budget(np.full(12, np.nan), "none")
            findings = [x for each in records for x in each.findings]
            severity = SERIOUS if isinstance(error, ContradictionError) else CAUTION
            limitations += (
                limitation("site-not-assessed", severity, site=self.name, reason=error),
                *describe_findings(findings),
            )
        budgets = {
            year: self._given_budget(wind) or self._earlier_p50(year, point) or present_p50
            for year in (as_date(month - 11).year, as_date(month).year)
        }
        site = SiteSnapshot(
            site_id=self.site_id,
            name=self.name,
            month=month,
            share=self.share_pct / 100,
            price_per_mwh=self.price_per_mwh,
            currency=self.currency,
            **self._meter_fields(meters, records),
            wind=wind,
            budgets=budgets,
            assessment=assessment,
            estimate=estimate,
            limitations=limitations,
            metering_point=point,
            loss_accounts=metering.loss_accounts(recorded, month),
        )
        if turbines:
            # The estimate's low months are the grid meter's, and tell nothing of one turbine.
            behind = replace(site, **self._meter_fields(turbines, records), assessment=None)
            site = replace(site, turbines=behind)
        if comparison and outages:
            # An estimate has these warnings already.
            faults = [*(x.limitation for x in comparison.faults(None)), *outages.limitations]
            found = (replace(x, text=f"{self.name}: {x.text}") for x in faults if not estimate)
            site = replace(
                site,
                grid_meter=comparison.result(),
                unmetered_kwh=comparison.unmetered_kwh,
                limitations=(*limitations, *found),
            )
        return site

    def _recorded_until(self, month: Month) -> list[RecordedMeter]:
        """Return what was recorded up to this month. A grid meter waits for its first whole one."""
        recorded = _until(self.recorded, month)
        has_whole = {each.asset_id for each in self.records if each.months[0] <= month}
        meters, turbines = self.metering.split(recorded)
        return turbines if turbines and meters[0].asset_id not in has_whole else recorded

    def _meter_fields(
        self, recorded: Sequence[RecordedMeter], records: Sequence[MeterRecord]
    ) -> dict[str, Any]:
        """Return the fields of a snapshot that describe these meters."""
        whole = {each.asset_id: each for each in records}
        split = [
            split_lumped_readings(whole.get(x.asset_id) or x.scaled_up(), self.references)
            for x in recorded
        ]
        return {
            "recorded": recorded,
            "whole_meters": MeterGrid([each for each, _ in split]),
            "lumped_months": [each.months[is_lumped] for each, is_lumped in split],
        }

    def _assess(
        self, month: Month, references: Sequence[MonthlyIndex]
    ) -> tuple[OperatingResult, SiteResult]:
        """Estimate the site from its meters up to this month."""
        if not (records := _until(self.records, month)):
            raise WindyieldError("It has no reading.")
        if not references or not all(each.months.size for each in references):
            raise WindyieldError("It has no reference.")
        return self.estimator(records, references)

    def _given_budget(self, wind: SiteWind) -> Budget | None:
        """Return the user's budget, if any. That of a year is spread as the site's wind is."""
        if self.budget_kwh is None:
            return None
        given_kwh = np.array(self.budget_kwh, np.float64)
        return Budget(given_kwh if given_kwh.ndim else given_kwh * wind.monthly_shares, "given")

    def _earlier_p50(self, year: int, point: MeteringPoint) -> Budget | None:
        """Return the P50 from the meters and references up to the December before, if any."""
        if (year, point) not in self._earlier_p50s:
            december = np.datetime64(f"{year - 1}-12")
            references = [each.where(each.months <= december) for each in self.references]
            try:
                assessment, estimate = self._assess(december, references)
            except WindyieldError:
                # The record was too short. The report warns of the budget that is used instead.
                self._earlier_p50s[year, point] = None
            else:
                self._earlier_p50s[year, point] = _p50_budget(
                    assessment, estimate, point, "earlier P50"
                )
        return self._earlier_p50s[year, point]


def _until(records: Sequence[Record], month: Month) -> list[Record]:
    """Return the records up to this month, of the meters that had begun by then."""
    return [x.where(x.months <= month) for x in records if x.months[0] <= month]


def _p50_budget(
    assessment: OperatingResult, estimate: SiteResult, point: MeteringPoint, basis: str
) -> Budget:
    """Spread a P50 over the year, at the point where the actual is measured."""
    p50_kwh = at_metering_point(point, estimate.p50_kwh, estimate.losses)
    return Budget(p50_kwh * SiteWind.of_assessment(assessment).monthly_shares, basis)


class Portfolio:
    """An owner's sites, and the months that they have reported."""

    def __init__(self, key: str, name: str, sites: Sequence[PortfolioSite]) -> None:
        self.key, self.name, self.sites = key, name, [each.checked() for each in sites]
        meters = [meter for each in self.sites for meter in each.recorded]
        self._months = np.unique(np.concatenate([each.delivered_months for each in meters]))
        self._begun_months = {
            x.arriving
            for x in meters
            if x.arriving and x.covered.get(x.arriving, 1) >= MIN_COVERAGE
        }

    @property
    def newest_month(self) -> Month:
        """The newest month that any site has."""
        return np.datetime64(self._months[-1])

    def complete_month(self) -> Month | None:
        """Find the newest month that every meter has, except those retired or not yet built."""
        return next((each for each in reversed(self._months) if not self.late_sites(each)), None)

    def late_sites(self, month: Month) -> list[str]:
        """Return the names of the sites that lack a reading of this month."""
        return [each.name for each in self.sites if each.is_late(month)]

    def has_reading(self, month: Month) -> bool:
        """Return whether any site has a reading of this month."""
        return month in self._months or as_date(month) in self._begun_months

    def month_inputs(self, month: Month) -> tuple[list[object], list[bool]]:
        """Return each meter's reading of this month, and whether each reference has the month.

        The month's report is written again when these change.
        """
        meters = [x.where(x.months == month) for site in self.sites for x in site.recorded]
        readings: list[object] = [(x.net_kwh, x.curtailed_kwh, x.gross_kwh) for x in meters]
        return readings, [bool(month in x.months) for site in self.sites for x in site.references]

    def report(self, month: Month) -> PortfolioResult:
        """Work out the owner's report on this month, for the sites that had begun by then."""
        if not self.has_reading(month):
            raise WindyieldError(
                f"No site of portfolio {self.key} has a reading for {month}. The newest is for "
                f"{self.newest_month}: load more, or choose another month."
            )
        snapshots = [each.snapshot(month) for each in self.sites if each.has_begun(month)]
        not_begun = []
        if names := [each.name for each in self.sites if not each.has_begun(month)]:
            when = month_name(as_date(month))
            not_begun.append(limitation("late-site/never", sites=listed(names), month=when))
        return owners_report(self.key, self.name, snapshots, not_begun)
