"""Reads a portfolio's meters, references and settings from the warehouse and the project file."""

from collections.abc import Mapping
from typing import Any

from windyield.analysis.operating.farm import check_unread
from windyield.analysis.portfolio.portfolio import MeteredEstimator, Month, Portfolio, PortfolioSite
from windyield.etl.warehouse.database import Database
from windyield.inputs.accounts import read_accounts
from windyield.inputs.indices import ReferenceFinder
from windyield.inputs.metering import read_metering
from windyield.inputs.provenance import source_loads
from windyield.inputs.sites import site_assumptions
from windyield.outputs.fingerprints import fingerprint
from windyield.settings.portfolio import PortfolioEntry
from windyield.settings.site import SiteEntry
from windyield.workflows.aep import operating_options, required_meters


class LoadedPortfolio(Portfolio):
    """A portfolio that is read from the warehouse once, for its reports on any months.

    `inputs` are the loaded files behind it, and `settings` its tables of the project file.
    """

    def __init__(
        self, db: Database, key: str, entry: PortfolioEntry, sites: Mapping[str, SiteEntry]
    ) -> None:
        sites = entry.checked_sites(sites)
        asset_ids = [name for site in sites.values() for name in site.asset_ids]
        records = {each.asset_id: each for each in required_meters(db, asset_ids)}
        accounts, finder = read_accounts(db, asset_ids), ReferenceFinder(db)
        chosen = {name: finder.names(x.asset_ids[0], x.references) for name, x in sites.items()}
        stations = sorted({name for names, _ in chosen.values() for name in names})
        finder.load(stations)
        members = []
        for site_id, site in sites.items():
            reference_ids, warnings = chosen[site_id]
            own = [records[name] for name in site.asset_ids if name in records]
            metering = read_metering(db, site.asset_ids, site.grid_meter, accounts)
            members.append(
                PortfolioSite(
                    site_id=site_id,
                    name=(site.name or "").strip() or site_id,
                    records=own,
                    references=finder.read(reference_ids),
                    estimator=MeteredEstimator(
                        site_id,
                        site_assumptions(site),
                        operating_options(site.asset_choices),
                        warnings,
                        metering,
                    ),
                    share_pct=entry.share_pct.get(site_id, 100),
                    budget_kwh=site.budget_kwh,
                    price_per_mwh=site.price_per_mwh,
                    currency=(site.currency or "").strip().upper(),
                    limitations=tuple(check_unread(site.turbine_ids, own)),
                    metering=metering,
                )
            )
        super().__init__(key, (entry.name or "").strip() or key, members)
        self.asset_ids = asset_ids
        self.inputs = source_loads(db, stations=stations, assets=asset_ids)
        self.settings: dict[str, Any] = {
            "portfolio": entry.model_dump(),
            "site": {name: each.model_dump(exclude_defaults=True) for name, each in sites.items()},
        }

    def readings(self, month: Month) -> str:
        """Return a hash that changes when a reading of this month does, or its wind arrives."""
        return fingerprint(*self.month_inputs(month))
