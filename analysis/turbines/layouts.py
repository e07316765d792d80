"""Screen a layout turbine by turbine, with its own wakes and those of the turbines around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import polars as pl

from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import LayoutTurbine, check_spacing, spacings
from windyield.analysis.farm.neighbours import usable_neighbours
from windyield.analysis.farm.results import ModelLoss, TurbineEnergy, Wakes
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.turbines.checks import check_curves, require_clearance
from windyield.analysis.turbines.estimate import farm_screening
from windyield.analysis.turbines.fleet import Fleet
from windyield.analysis.turbines.models import USUAL_SPECIFIC_POWER_W_M2, YieldModel
from windyield.analysis.turbines.neighbours.physics import generic_curve, with_physics
from windyield.analysis.turbines.neighbours.positions import points_km
from windyield.analysis.turbines.neighbours.register import least_spacings, listed_again
from windyield.analysis.turbines.neighbours.wake_index import (
    REACH_DIAMETERS,
    assumed_wake_index,
    wake_index,
    waked_share,
)
from windyield.analysis.turbines.screening import Place, Screening
from windyield.common.wording import count, listed

_MODEL, _LABEL = "wake-index", "the wake index"
_ROTOR = ("turbine_id", "latitude", "longitude", "hub_height_m", "rotor_diameter_m")
# The share of their energy that wakes left the published model's turbines. It is that of the
# Swedish turbines built before 2011.
_PUBLISHED_WAKED_SHARE = 0.98
# Rotors that differ by more than this factor are unlikely to have the same rated power.
_MIXED_ROTORS = 1.25


@dataclass(frozen=True, kw_only=True)
class ScreenedLayout:
    """A site's turbines and the neighbours that it lists, as a screening needs them."""

    # Each has its id, position, hub height and rotor. The site's own also have `atlas_speed_ms`,
    # and a `rated_kw`, `curve_name` and `speed_ratio` that may be null.
    turbines: pl.DataFrame
    neighbours: pl.DataFrame | None = None
    # By turbine, or None where it has no power curve.
    curves: Sequence[PowerCurve | None] = ()
    file: str
    limitations: Sequence[Limitation] = ()


@dataclass(frozen=True)
class LayoutYields:
    """A layout's mean turbine before wakes, its turbines after them, and the wake losses."""

    screening: Screening
    per_turbine: tuple[TurbineEnergy, ...]
    wakes: Wakes


def screen_layout(model: YieldModel, place: Place, layout: ScreenedLayout) -> LayoutYields:
    """Estimate each turbine from its own speed and size, and its wakes from the wake index.

    The wakes that the fleet's meters have borne are put back first, so none is counted twice.
    """
    for sizes_m in layout.turbines["hub_height_m", "rotor_diameter_m"].iter_rows():
        require_clearance(*sizes_m)
    area_m2 = np.pi * pl.col("rotor_diameter_m") ** 2 / 4
    given = layout.turbines.with_columns(
        farm=0,
        blur_km=0.0,
        area_m2=area_m2,
        specific_power_w_m2=1000 * pl.col("rated_kw") / area_m2,
    )
    rows = model.with_specific_powers(given)
    yields = model.each(rows, layout.curves).scaled(1 / borne_share(model))
    own = _placed(rows, rows, layout.curves)
    others, limitations = _other_rotors(model, layout, own)
    sensitivity = with_physics(rows, layout.curves)["sensitivity"].to_numpy()
    own_index, spacing_limitations = _own_wake_index(rows, own, layout.file)
    alone, among = (
        waked_share(index, sensitivity, model.turbine.offshore)
        for index in (own_index, wake_index(rows, others))
    )
    gross_kwh = yields.gaep_kwh_m2 * rows["area_m2"].to_numpy()
    limitations += [*layout.limitations, *spacing_limitations, *_check_layout(layout)]
    if model.follows_site:
        limitations += check_curves(rows, layout.curves)
    rows = rows.with_columns(
        gross_kwh=gross_kwh,
        net_kwh=gross_kwh * alone * among,
        internal_wake_pct=100 * (1 - alone),
        external_wake_pct=100 * (1 - among),
        rated_kw=pl.col("rated_kw").fill_null(pl.col("specific_power_w_m2") * area_m2 / 1000),
    )
    if not given["rated_kw"].has_nulls():
        turbine = replace(model.turbine, rated_kw=float(given["rated_kw"].to_numpy().mean()))
        model = replace(model, turbine=turbine)
    screening = farm_screening(model, place, rows, yields, limitations)
    return LayoutYields(
        replace(
            screening, rated_kw=screening.rated_kw and float(rows["rated_kw"].to_numpy().mean())
        ),
        tuple(_turbine_energies(rows)),
        _wakes(gross_kwh, alone, among, own, _placed(others, rows)),
    )


def borne_share(model: YieldModel) -> float:
    """Return the share of the wake-free energy that a model's estimate stands for."""
    if model.name == "neighbours":
        return 1.0
    if model.fleet is None:
        return _PUBLISHED_WAKED_SHARE
    return float(model.fleet.farms.turbines["waked_share"].to_numpy().mean())


def _own_wake_index(
    rows: pl.DataFrame, own: Sequence[LayoutTurbine], file: str
) -> tuple[Floats, list[Limitation]]:
    """Return each turbine's wake index within its farm, and the limitations of their spacing.

    An early layout may give several turbines one position. They get at least an assumed layout's.
    """
    index = wake_index(rows, rows)
    overlaps = (spacings(own, own) < 1).sum(axis=1) > 1
    limitations = list(check_spacing(list(compress(own, ~overlaps)), file))
    if names := rows["turbine_id"].filter(overlaps).to_list():
        index[overlaps] = np.maximum(index[overlaps], assumed_wake_index(len(rows)))
        facts = {"count": len(names), "names": listed(names[:3]), "file": file}
        limitations.append(limitation("close-turbines/overlapping", **facts))
    return index, limitations


def _other_rotors(
    model: YieldModel, layout: ScreenedLayout, own: Sequence[LayoutTurbine]
) -> tuple[pl.DataFrame, list[Limitation]]:
    """Return the listed neighbours and the fleet's turbines within reach, each only once."""
    rotors = layout.turbines.select(_ROTOR).clear()
    limitations: list[Limitation] = []
    if layout.neighbours is not None:
        usable, limitations = usable_neighbours(_placed(layout.neighbours, layout.turbines), own)
        rotors = layout.neighbours.select(_ROTOR).filter(
            pl.col("turbine_id").is_in([each.turbine_id for each in usable])
        )
    if model.fleet:
        standing, more = fleet_rotors(model.fleet, layout.turbines, rotors)
        rotors = pl.concat([rotors, standing], how="vertical_relaxed")
        limitations += more
    return rotors, limitations


def fleet_rotors(
    fleet: Fleet, site: pl.DataFrame, neighbours: pl.DataFrame | None = None
) -> tuple[pl.DataFrame, list[Limitation]]:
    """Return the fleet's turbines that wake a site, less those that it replaces or lists itself."""
    rotors = fleet.farms.rotors_today
    apart = least_spacings(rotors, site)
    near = rotors.filter((apart >= 1) & (apart <= REACH_DIAMETERS))
    is_listed = listed_again(near, near.clear() if neighbours is None else neighbours)
    waking = near.filter(~is_listed)
    limitations = [
        limitation(key, count=count(len(some), "turbine"), names=listed(some["asset_id"].head(3)))
        for key, some in (
            ("fleet-turbines-replaced", rotors.filter(apart < 1)),
            ("turbines-listed-twice/neighbours", near.filter(is_listed)),
            ("fleet-wakes/retiring", waking.drop_nulls("decommissioned")),
        )
        if len(some)
    ]
    return waking.rename({"asset_id": "turbine_id"}).select(_ROTOR), limitations


def _placed(
    rotors: pl.DataFrame, layout: pl.DataFrame, curves: Sequence[PowerCurve | None] = ()
) -> list[LayoutTurbine]:
    """Return the rotors in metres from the layout's middle. Any with no curve get a generic one."""
    middle = layout.select(pl.col("latitude", "longitude").quantile(0.5, "nearest"))
    north, east = np.radians(middle.row(0))
    axes = np.array(
        [
            [-np.sin(east), np.cos(east), 0],
            [-np.sin(north) * np.cos(east), -np.sin(north) * np.sin(east), np.cos(north)],
        ]
    )
    places_m = (1000 * points_km(rotors) @ axes.T).tolist()
    powers = rotors.get_column("specific_power_w_m2", default=pl.Series([None] * len(rotors)))
    return [
        LayoutTurbine(
            **row,
            east_m=places_m[at][0],
            north_m=places_m[at][1],
            curve_name="",
            curve=(curves[at] if curves else None)
            or generic_curve(powers[at] or USUAL_SPECIFIC_POWER_W_M2, row["rotor_diameter_m"]),
        )
        for at, row in enumerate(rotors.select(_ROTOR).iter_rows(named=True))
    ]


def _check_layout(layout: ScreenedLayout) -> Iterator[Limitation]:
    rows = layout.turbines
    rotors_m, ratings = rows["rotor_diameter_m"].to_numpy(), rows["rated_kw"]
    is_mixed = rotors_m.max() > _MIXED_ROTORS * rotors_m.min()
    if is_mixed and ratings.n_unique() == 1 and not ratings.has_nulls():
        yield limitation("one-rating-for-several-types", file=layout.file)
    if rows["speed_ratio"].is_not_null().any():
        yield limitation("settings-unused", settings="the layout's speed ratios")


def _turbine_energies(rows: pl.DataFrame) -> Iterator[TurbineEnergy]:
    columns = rows.select(
        *_ROTOR,
        "gross_kwh",
        "net_kwh",
        "internal_wake_pct",
        "external_wake_pct",
        "rated_kw",
        mean_ms="atlas_speed_ms",
        power_curve=pl.col("curve_name").fill_null(""),
    )
    return (TurbineEnergy(**row) for row in columns.iter_rows(named=True))


def _wakes(
    gross_kwh: Floats,
    alone: Floats,
    among: Floats,
    own: Sequence[LayoutTurbine],
    others: Sequence[LayoutTurbine],
) -> Wakes:
    """Sum the turbines' shares, after their own wakes and after the others', into the losses."""
    gross, after_own, net = (float(np.sum(gross_kwh * x)) for x in (1, alone, alone * among))
    shares = after_own / gross, net / after_own, net / gross
    loss = ModelLoss(_MODEL, _LABEL, *(100 * (1 - share) for share in shares))
    return Wakes(
        **vars(loss),
        is_default=True,
        models=(loss,),
        # The index has no directions, wake decay, turbulence or thrust.
        by_direction=(),
        wake_decay=np.nan,
        turbulence_pct=np.nan,
        turbulence_basis="not used",
        generic_thrust=(),
        neighbour_turbines=len(others),
        turbines=tuple(own),
        neighbours=tuple(others),
    )
