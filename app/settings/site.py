"""`[site.NAME]`: a place to report on."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from windyield.common.errors import UsageError
from windyield.settings.asset_choices import AssetChoices
from windyield.settings.periods import Bounds, bounds
from windyield.settings.section import Section

Share = Annotated[float | None, Field(ge=0, lt=100)]


class Losses(Section):
    wake: Share = None
    availability: Share = None
    electrical: Share = None
    turbine_performance: Share = None
    environmental: Share = None
    curtailment: Share = None

    @field_validator("availability")
    @classmethod
    def _is_the_loss(cls, value: float | None) -> float | None:
        if value is not None and value > 50:
            raise ValueError(f"this is the share that is lost, so write {100 - value:g}")
        return value


class Uncertainties(Section):
    measurement: Share = None
    historical_wind: Share = None
    future_variability: Share = None
    year_to_year: Share = None
    vertical_extrapolation: Share = None
    horizontal_extrapolation: Share = None
    plant_performance: Share = None


class Site(Section):
    name: str | None = None
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    elevation_m: float | None = Field(None, ge=-450, le=6000)
    turbines: int = Field(1, ge=1)
    hub_height_m: float = Field(ge=1, le=400)
    rotor_diameter_m: float = Field(ge=1, le=400)
    rated_kw: float | None = Field(None, gt=0)
    power_curve: str | None = None
    mast: str | None = None
    asset: str | None = None
    references: list[str] = []
    long_term_from: str | None = None
    long_term_to: str | None = None
    record_from: str | None = None
    model: Literal["published", "fitted", "extended"] | None = None
    shear_exponent: float | None = Field(None, ge=-0.2, le=0.8)
    displacement_height_m: float | None = Field(None, ge=0, le=60)
    air_density_kg_m3: float | None = Field(None, ge=0.6, le=1.6)
    degradation_pct_per_year: float | None = Field(None, le=5)
    losses_pct: Losses | None = None
    energy_uncertainty_pct: Uncertainties = Uncertainties()

    @field_validator("references", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str | int) else value

    @field_validator("long_term_from", "long_term_to", "record_from", mode="before")
    @classmethod
    def _is_a_date(cls, value: object) -> str | None:
        try:
            bounds(str(value) if value else None, None)
        except UsageError:
            raise ValueError('write a year, or a month such as "2020-03"') from None
        return str(value) if value else None

    @field_validator("degradation_pct_per_year")
    @classmethod
    def _is_a_loss(cls, value: float | None) -> float | None:
        if value is not None and value < 0:
            raise ValueError(f"this is the share that is lost each year, so write {-value:g}")
        return value

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.mast and self.asset:
            raise ValueError("a site has a mast or an asset; for both reports, write two sites")
        if self.record_from and not self.asset:
            raise ValueError("record_from limits a meter's record, so it needs an asset")
        if bounds(self.long_term_from, None)[0] >= bounds(None, self.long_term_to)[1]:
            raise ValueError("long_term_to lies before long_term_from")
        if (self.displacement_height_m or 0) >= self.hub_height_m:
            raise ValueError("displacement_height_m must be below the hub")
        return self

    @property
    def long_term(self) -> Bounds:
        return bounds(self.long_term_from, self.long_term_to)

    @property
    def asset_choices(self) -> AssetChoices:
        return AssetChoices(
            tuple(self.references),
            self.record_from,
            self.long_term_from,
            self.long_term_to,
            self.degradation_pct_per_year,
            self.turbines if self.turbines > 1 else None,
        )

    @property
    def given_losses_pct(self) -> dict[str, float] | None:
        """None if the site has no table of losses."""
        return self.losses_pct.model_dump(exclude_none=True) if self.losses_pct else None
