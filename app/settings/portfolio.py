"""The `[portfolio.KEY]` tables of the project file."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from windyield.common.errors import WindyieldError
from windyield.settings.section import Section, require_unique
from windyield.settings.site import SiteEntry


class PortfolioEntry(Section):
    """The sites of one owner, with the owner's share of those that are not wholly owned."""

    name: str | None = None
    sites: list[str] = Field(min_length=1)
    share_pct: dict[str, Annotated[float, Field(gt=0, le=100)]] = {}

    @field_validator("sites")
    @classmethod
    def _check_unique(cls, names: list[str]) -> list[str]:
        return require_unique(names)

    @model_validator(mode="after")
    def _check_share_keys(self) -> Self:
        if unknown := self.share_pct.keys() - set(self.sites):
            raise ValueError(f"share_pct names {min(unknown)}, which is not among its sites")
        return self

    def checked_sites(self, sites: Mapping[str, SiteEntry]) -> dict[str, SiteEntry]:
        """Return the portfolio's sites by key. Raise unless each exists and has its own meters."""
        site_of_asset: dict[str, str] = {}
        for key in self.sites:
            if key not in sites:
                raise WindyieldError(
                    f"The portfolio names site {key}, which is not in the project file. Add "
                    f"[site.{key}], or correct the name."
                )
            if not sites[key].asset_ids:
                raise WindyieldError(
                    f"Site {key} has no meter, so it has no month to report. Give it asset or "
                    "assets, or take it out of the portfolio."
                )
            for name in sites[key].asset_ids:
                if site_of_asset.setdefault(name, key) != key:
                    raise WindyieldError(
                        f"Asset {name} is in both {site_of_asset[name]} and {key}, and would count "
                        "twice. Take one of them out of the portfolio."
                    )
        return {key: sites[key] for key in self.sites}
