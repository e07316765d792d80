"""A portfolio's meters and references, read once, and its report for any month."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from windyield.analysis.limitations import Limitation, limitation, with_limitations
from windyield.analysis.months import as_date
from windyield.analysis.operating.meter_grid import MeterGrid
from windyield.analysis.operating.records import MeterRecord, MonthlyIndex
from windyield.analysis.operating.results import OperatingResult
from windyield.analysis.portfolio.accounts import owners_report
from windyield.analysis.portfolio.holding import Budget, Holding
from windyield.analysis.portfolio.results import PortfolioResult
from windyield.analysis.portfolio.wind import SiteWind
from windyield.analysis.site.result import SiteResult
from windyield.common.errors import WindyieldError
from windyield.common.wording import listed
from windyield.common.wording import month as month_name
from windyield.etl.warehouse.database import Database
from windyield.inputs.indices import ReferenceFinder
from windyield.inputs.provenance import loads_behind
from windyield.outputs.fingerprints import fingerprint
from windyield.settings.portfolio import PortfolioEntry
from windyield.settings.site import SiteEntry
from windyield.workflows.aep import estimate_meters, required_meters
from windyield.workflows.site.net_energy import site_result
from windyield.workflows.site.operating import metered_estimate


class Books:
    def __init__(
        self, db: Database, key: str, entry: PortfolioEntry, sites: Mapping[str, SiteEntry]
    ) -> None:
        self.key, self._entry, self._sites = key, entry, entry.own_sites(sites)
        asset_ids = [name for site in self._sites.values() for name in site.asset_ids]
        records = dict(zip(asset_ids, required_meters(db, asset_ids), strict=True))
        self._records = {k: [records[x] for x in site.asset_ids] for k, site in self._sites.items()}
        finder = ReferenceFinder(db)
        named = {k: finder.names(x.asset_ids[0], x.references) for k, x in self._sites.items()}
        stations = sorted({name for names, _ in named.values() for name in names})
        finder.load(stations)
        self.references = {k: finder.read(names) for k, (names, _) in named.items()}
        self._said = {k: said for k, (_, said) in named.items()}
        self.inputs = loads_behind(db, stations=stations, assets=asset_ids)
        self._earlier: dict[tuple[str, int], Budget | None] = {}

    @property
    def settings(self) -> dict[str, Any]:
        sites = {key: site.model_dump(exclude_defaults=True) for key, site in self._sites.items()}
        return {"portfolio": self._entry.model_dump(), "site": sites}

    @property
    def newest_month(self) -> np.datetime64:
        """The newest that any site has."""
        return max(each.months[-1] for records in self._records.values() for each in records)

    def complete_month(self) -> np.datetime64 | None:
        """The newest that every meter has, but for those that are retired or not yet built."""
        for month in np.unique(
            np.concatenate([x.months for each in self._records.values() for x in each])
        )[::-1]:
            if not self.late_sites(month):
                return np.datetime64(month, "M")
        return None

    def late_sites(self, month: np.datetime64) -> list[str]:
        late = []
        for key, records in self._records.items():
            if begun := _until(records, month):
                grid = MeterGrid(begun)
                if (
                    grid.is_due(np.array([month]), month)[:, 0]
                    & [month not in x.months for x in begun]
                ).any():
                    late.append(self._name(key))
        return late

    def has_begun(self, key: str, month: np.datetime64) -> bool:
        return any(each.months[0] <= month for each in self._records[key])

    def has_reading(self, month: np.datetime64) -> bool:
        return any(month in x.months for records in self._records.values() for x in records)

    def readings(self, month: np.datetime64) -> str:
        """Changes when a meter's reading of this month, or the arrival of its wind, does."""
        meters = [x.where(x.months == month) for records in self._records.values() for x in records]
        # An estimate from SCADA moves a little with each new month.
        values = [
            (x.net_kwh, x.curtailed_kwh, None if x.estimated_from else x.gross_kwh) for x in meters
        ]
        return fingerprint(
            values, [bool(month in x.months) for each in self.references.values() for x in each]
        )

    def report(self, month: np.datetime64) -> PortfolioResult:
        if not self.has_reading(month):
            raise WindyieldError(
                f"No site of portfolio {self.key} has a reading for {month}. The newest is for "
                f"{self.newest_month}: load more, or choose another --month."
            )
        begun = [key for key in self._sites if self.has_begun(key, month)]
        holdings = [self.holding(key, month, self.references[key]) for key in begun]
        absent = [self._name(key) for key in self._sites if key not in begun]
        told = (
            [limitation("late-site/never", sites=listed(absent), month=month_name(as_date(month)))]
            if absent
            else []
        )
        return owners_report(self.key, (self._entry.name or "").strip() or self.key, holdings, told)

    def _name(self, key: str) -> str:
        return (self._sites[key].name or "").strip() or key

    def _assess(
        self, key: str, month: np.datetime64, references: Sequence[MonthlyIndex]
    ) -> tuple[OperatingResult, SiteResult]:
        site, records = self._sites[key], _until(self._records[key], month)
        if not records or not references or not all(each.months.size for each in references):
            raise WindyieldError("It has no reference." if records else "It has no reading.")
        result, _ = estimate_meters(records, references, site.asset_choices)
        result = with_limitations(result, self._said[key])
        # The site's count of turbines and their size are checked in its own report.
        whole = site.model_copy(update={"rotor_diameter_m": None})
        return result, site_result(key, whole, "operating", metered_estimate(site, result))

    def holding(
        self, key: str, month: np.datetime64, references: Sequence[MonthlyIndex]
    ) -> Holding:
        site, year, doubts = self._sites[key], as_date(month).year, list[Limitation]()
        try:
            assessment, outlook = self._assess(key, month, references)
            wind = _wind_of(assessment)
        except WindyieldError as error:
            assessment, outlook, wind = None, None, SiteWind.of_indices(references)
            doubts.append(limitation("site-not-assessed", site=self._name(key), reason=error))
        today = (
            Budget(outlook.p50_kwh * wind.season, "present P50")
            if outlook
            else Budget(np.full(12, np.nan), "none")
        )
        years = range(as_date(month - 11).year, year + 1)
        return Holding(
            key,
            self._name(key),
            month,
            self._entry.share_pct.get(key, 100) / 100,
            site.price_per_mwh,
            (site.currency or "").strip().upper(),
            MeterGrid(_until(self._records[key], month)),
            wind,
            {each: _given(site, wind) or self._p50_before(key, each) or today for each in years},
            assessment,
            outlook,
            tuple(doubts),
        )

    def _p50_before(self, key: str, year: int) -> Budget | None:
        """From the meters and the wind up to the December before."""
        if (key, year) not in self._earlier:
            december, self._earlier[key, year] = np.datetime64(f"{year - 1}-12"), None
            references = [each.where(each.months <= december) for each in self.references[key]]
            with suppress(WindyieldError):
                assessment, outlook = self._assess(key, december, references)
                self._earlier[key, year] = Budget(
                    outlook.p50_kwh * _wind_of(assessment).season, "earlier P50"
                )
        return self._earlier[key, year]


def _until(records: Sequence[MeterRecord], month: np.datetime64) -> list[MeterRecord]:
    return [each.where(each.months <= month) for each in records if each.months[0] <= month]


def _wind_of(assessment: OperatingResult) -> SiteWind:
    return SiteWind({each.label: each.history for each in assessment.references if each.history})


def _given(site: SiteEntry, wind: SiteWind) -> Budget | None:
    if site.budget_kwh is None:
        return None
    is_monthly = isinstance(site.budget_kwh, list)
    return Budget(
        np.array(site.budget_kwh, np.float64) * (1 if is_monthly else wind.season), "given"
    )
