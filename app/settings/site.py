"""`[site.NAME]`: a place to report on."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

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
    model: Literal["published", "fitted", "extended"] | None = None
    shear_exponent: float | None = Field(None, ge=-0.2, le=0.8)
    air_density_kg_m3: float | None = Field(None, ge=0.6, le=1.6)
    losses_pct: Losses | None = None
    energy_uncertainty_pct: Uncertainties = Uncertainties()

    @field_validator("references", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str | int) else value

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.mast and self.asset:
            raise ValueError("a site has a mast or an asset; for both reports, write two sites")
        return self

    @property
    def given_losses_pct(self) -> dict[str, float] | None:
        """None if the site has no table of losses."""
        return self.losses_pct.model_dump(exclude_none=True) if self.losses_pct else None
