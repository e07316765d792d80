"""How real turbines near a site bear on its estimate."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Neighbour:
    """A real turbine near the site, and how far its GAEP lies above the model's prediction.

    For the `neighbours` model it is a farm, with the id of its first turbine and the means of all,
    and the prediction is the fleet's trend alone.
    """

    asset_id: str
    name: str | None
    distance_km: float
    rated_kw: float
    rotor_diameter_m: float
    hub_height_m: float
    atlas_speed_ms: float
    gaep_kwh_m2: float
    above_model_pct: float | None
    turbines: int = 1
    # By how many % it moves the site's estimate, and whether it is down-weighted as an outlier.
    effect_pct: float | None = None
    is_outlier: bool = False


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """The steps from the physical estimate to that of the `neighbours` model. They compound."""

    physical_kwh_m2: float
    # The fleet's trend, for such a turbine and such an atlas speed.
    fleet_pct: float
    # The sum of the effects of the listed `neighbours`, which matter most, and of `unlisted_pct`.
    neighbours_pct: float
    unlisted_pct: float
    neighbours: tuple[Neighbour, ...]
    # The farms that the model has learnt from, and the distance to the nearest.
    farms: int
    nearest_km: float | None
    # Standard deviations of ln(energy): the model's own, and what is added for an unusual size,
    # a remote place or an assumed rated power.
    scatter_sd: float
    transfer_sd: float
    # What is added because a correction is large: that of the farms nearby, or of very few farms.
    local_sd: float = 0
    few_farms_sd: float = 0

    @property
    def total_pct(self) -> float:
        """By how many % the two corrections together change the physical estimate."""
        return (100 + self.fleet_pct) * (100 + self.neighbours_pct) / 100 - 100
