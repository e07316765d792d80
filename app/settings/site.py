"""The `[site.NAME]` tables of the project file."""

from pathlib import PureWindowsPath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from windyield.common.errors import UsageError
from windyield.settings.asset_choices import AssetChoices
from windyield.settings.event_categories import Category, EventCategories
from windyield.settings.periods import Bounds, parse_bounds
from windyield.settings.section import Section, require_unique

Percentage = Annotated[float | None, Field(ge=0, lt=100)]
# Each of these keys has an effect only together with another.
_REQUIRED_WITH = dict.fromkeys(
    ("neighbours", "resource_grid", "turbulence_pct", "wake_model", "wake_decay"), ("layout",)
) | {
    "crs": ("layout", "terrain"),
    "roughness_m": ("climate", "terrain"),
    "terrain_height_unit": ("terrain",),
    "currency": ("price_per_mwh",),
}
FILE_KEYS = ("power_curve", "layout", "neighbours", "climate", "resource_grid")


class LossSettings(Section):
    """The losses that a user gives for a site, in % by category."""

    wake: Percentage = None
    availability: Percentage = None
    electrical: Percentage = None
    turbine_performance: Percentage = None
    environmental: Percentage = None
    curtailment: Percentage = None
    blockage: Percentage = None
    atlas_shortfall: Percentage = None

    @field_validator("availability")
    @classmethod
    def _check_availability_is_a_loss(cls, value: float | None) -> float | None:
        if value is not None and value > 50:
            raise ValueError(f"this is the share that is lost, so write {100 - value:g}")
        return value


class UncertaintySettings(Section):
    """The standard uncertainties that a user gives for a site, in % of energy by category."""

    measurement: Percentage = None
    historical_wind: Percentage = None
    future_variability: Percentage = None
    year_to_year: Percentage = None
    vertical_extrapolation: Percentage = None
    horizontal_extrapolation: Percentage = None
    plant_performance: Percentage = None


class SiteEntry(Section):
    """A site as it is written in the project file.

    A layout, a climate or its assets may supply the position and turbine that it leaves out.
    """

    name: str | None = None
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    elevation_m: float | None = Field(None, ge=-450, le=6000)
    turbines: int | None = Field(None, ge=1)
    hub_height_m: float | None = Field(None, ge=1, le=400)
    rotor_diameter_m: float | None = Field(None, ge=1, le=400)
    rated_kw: float | None = Field(None, gt=0)
    power_curve: str | None = None
    mast: str | None = None
    asset: str | None = None
    assets: list[str] = []
    grid_meter: str | None = None
    timezone: str | None = None
    references: list[str] = []
    long_term_from: str | None = None
    long_term_to: str | None = None
    record_from: str | None = None
    model: Literal["published", "fitted", "extended", "neighbours"] | None = None
    shear_exponent: float | None = Field(None, ge=-0.2, le=0.8)
    displacement_height_m: float | None = Field(None, ge=0, le=60)
    air_density_kg_m3: float | None = Field(None, ge=0.6, le=1.6)
    degradation_pct_per_year: float | None = Field(None, le=5)
    layout: str | None = None
    neighbours: str | None = None
    crs: str | None = None
    climate: str | None = None
    roughness_m: float | None = Field(None, ge=0, le=5)
    resource_grid: str | None = None
    terrain: list[str] = []
    terrain_height_unit: Literal["m", "ft"] | None = None
    offshore: bool = False
    turbulence_pct: float | None = Field(None, le=40)
    wake_model: Literal["gaussian", "park2", "turbopark"] | None = None
    wake_decay: float | None = Field(None, ge=0.01, le=0.2)
    budget_kwh: Annotated[float, Field(gt=0)] | list[Annotated[float, Field(ge=0)]] | None = None
    price_per_mwh: float | None = Field(None, ge=0)
    currency: str | None = None
    event_categories: EventCategories = {}
    excused: list[Category] | None = None
    losses_pct: LossSettings | None = None
    energy_uncertainty_pct: UncertaintySettings = UncertaintySettings()

    @field_validator("references", "assets", "excused", "terrain", mode="before")
    @classmethod
    def _as_list(cls, value: object) -> object:
        return [value] if isinstance(value, str | int) else value

    @field_validator("long_term_from", "long_term_to", "record_from", mode="before")
    @classmethod
    def _check_date(cls, value: object) -> str | None:
        try:
            parse_bounds(str(value) if value else None, None)
        except UsageError:
            raise ValueError('write a year, or a month such as "2020-03"') from None
        return str(value) if value else None

    @field_validator("timezone")
    @classmethod
    def _check_zone(cls, zone: str | None) -> str | None:
        if zone is None:
            return None
        from windyield.etl.cells.times.zones import zone_name

        try:
            return zone_name(zone)
        except UsageError:
            raise ValueError("write a place such as Europe/Stockholm, or UTC+1") from None

    @field_validator("degradation_pct_per_year")
    @classmethod
    def _check_degradation_is_a_loss(cls, value: float | None) -> float | None:
        if value is not None and value < 0:
            raise ValueError(f"this is the share that is lost each year, so write {-value:g}")
        return value

    @field_validator("turbulence_pct")
    @classmethod
    def _check_turbulence_is_in_per_cent(cls, value: float | None) -> float | None:
        if value is not None and value < 1:
            raise ValueError("this is in per cent, such as 8")
        return value

    @field_validator("assets")
    @classmethod
    def _check_unique(cls, names: list[str]) -> list[str]:
        return require_unique(names)

    @field_validator("budget_kwh", mode="before")
    @classmethod
    def _check_budget(cls, value: object) -> object:
        numbers = value if isinstance(value, list) else [value]
        is_valid = all(isinstance(x, int | float) and x >= 0 for x in numbers) and any(numbers)
        if value is not None and not (is_valid and len(numbers) == (12 if numbers is value else 1)):
            raise ValueError("write a year's energy above 0, or twelve from January to December")
        return value

    @field_validator("wake_model", mode="before")
    @classmethod
    def _to_lower_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_required_keys(self) -> Self:
        needed = [] if self.layout or self.asset_ids else ["hub_height_m", "rotor_diameter_m"]
        if (needed and not self.climate) or {self.latitude, self.longitude} != {None}:
            needed = ["latitude", "longitude", *needed]
        for key in needed:
            if getattr(self, key) is None:
                raise ValueError(f"{key} is missing. Add it")
        for key, needs in _REQUIRED_WITH.items():
            is_alone = all(getattr(self, each) in (None, "", []) for each in needs)
            if getattr(self, key) is not None and is_alone:
                other = " or a ".join(needs)
                raise ValueError(f"{key} has no effect without a {other}. Add one, or remove {key}")
        return self

    @model_validator(mode="after")
    def _check_conflicting_keys(self) -> Self:
        if self.asset and self.assets:
            raise ValueError("a site has asset or assets; put all its meters in assets")
        if self.mast and self.asset_ids:
            raise ValueError("a site has a mast or an asset; for both reports, write two sites")
        if self.climate and (self.mast or self.asset_ids):
            raise ValueError("a climate takes the place of a mast or an asset; write two sites")
        if self.timezone and not self.asset_ids:
            raise ValueError("timezone sets the months of a meter, so it needs an asset")
        if self.terrain and self.asset_ids:
            raise ValueError("an asset's meter already shows the terrain's effect; remove terrain")
        if self.event_categories and not self.asset_ids:
            raise ValueError("event_categories are for a site's turbines, so they need an asset")
        if self.excused is not None and not self.asset_ids:
            raise ValueError("excused is about a site's turbines, so it needs an asset")
        if self.record_from and not self.asset_ids:
            raise ValueError("record_from limits a meter's record, so it needs an asset")
        if parse_bounds(self.long_term_from, None)[0] >= parse_bounds(None, self.long_term_to)[1]:
            raise ValueError("long_term_to lies before long_term_from")
        if (self.displacement_height_m or 0) >= (self.hub_height_m or 400):
            raise ValueError("displacement_height_m must be below the hub")
        return self

    @property
    def asset_ids(self) -> list[str]:
        """All the site's metered assets, with its grid meter last."""
        return [*self.turbine_ids, self.grid_meter] if self.grid_meter else self.turbine_ids

    @property
    def turbine_ids(self) -> list[str]:
        """The assets given as `asset` or as `assets`, without the grid meter."""
        given = [self.asset] if self.asset else self.assets
        return [name for name in given if name != self.grid_meter]

    @property
    def file_names(self) -> dict[str, str | list[str]]:
        """The files that the site names, by key and without their folders."""
        # This kind of path splits at both kinds of slash.
        names = {key: PureWindowsPath(x).name for key in FILE_KEYS if (x := getattr(self, key))}
        return {**names, "terrain": [PureWindowsPath(each).name for each in self.terrain]}

    @property
    def long_term(self) -> Bounds:
        """The period that the long term is limited to."""
        return parse_bounds(self.long_term_from, self.long_term_to)

    @property
    def asset_choices(self) -> AssetChoices:
        """The site's settings for an operating estimate."""
        return AssetChoices(
            tuple(self.references),
            self.record_from,
            self.long_term_from,
            self.long_term_to,
            self.degradation_pct_per_year,
            self.turbines if self.turbines != 1 else None,
        )

    @property
    def given_losses_pct(self) -> dict[str, float] | None:
        """The losses that the user gives by category, or None if the site has no such table."""
        return self.losses_pct.model_dump(exclude_none=True) if self.losses_pct else None


class Site(SiteEntry):
    """A site whose position and turbine are known.

    With a layout, they are the layout's centre and the means over its turbines.
    """

    latitude: float
    longitude: float
    turbines: int
    hub_height_m: float
    rotor_diameter_m: float

    @classmethod
    def of(cls, entry: SiteEntry, **derived: object) -> "Site":
        """Complete an entry with values derived from its layout, climate or assets."""
        values: dict[str, Any] = vars(entry) | {"turbines": entry.turbines or 1} | derived
        return cls.model_construct(**values)
