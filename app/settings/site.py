"""`[site.NAME]`: a place to report on."""

from pydantic import Field

from windyield.settings.section import Section


class Site(Section):
    name: str | None = None
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    turbines: int = Field(1, ge=1)
    hub_height_m: float = Field(gt=0)
    rotor_diameter_m: float = Field(gt=0)
    power_curve: str | None = None
    mast: str | None = None
    asset: str | None = None
    references: list[str] = []
    air_density_kg_m3: float | None = None
    losses_pct: dict[str, float] | None = None
