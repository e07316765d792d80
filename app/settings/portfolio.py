"""`[portfolio.KEY]`: the sites of one owner."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from windyield.common.errors import WindyieldError
from windyield.settings.section import Section, each_once
from windyield.settings.site import SiteEntry


class PortfolioEntry(Section):
    name: str | None = None
    sites: list[str] = Field(min_length=1)
    share_pct: dict[str, Annotated[float, Field(gt=0, le=100)]] = {}

    @field_validator("sites")
    @classmethod
    def _each_once(cls, names: list[str]) -> list[str]:
        return each_once(names)

    @model_validator(mode="after")
    def _shares_have_sites(self) -> Self:
        if strays := self.share_pct.keys() - set(self.sites):
            raise ValueError(f"share_pct names {min(strays)}, which is not among its sites")
        return self

    def own_sites(self, sites: Mapping[str, SiteEntry]) -> dict[str, SiteEntry]:
        """Each must have meters of its own."""
        owners: dict[str, str] = {}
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
                if owners.setdefault(name, key) != key:
                    raise WindyieldError(
                        f"Asset {name} is in both {owners[name]} and {key}, and would count twice. "
                        "Take one of them out of the portfolio."
                    )
        return {key: sites[key] for key in self.sites}
