"""A site's turbines and its neighbours', from their tables and what the site adds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import polars as pl

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import Turbine, check_spacing, distances_m, spacings
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.common.errors import InputError
from windyield.common.wording import count, listed, num, position
from windyield.etl.readers.site_files.layout import read_layout
from windyield.etl.squares import WGS84, transformer
from windyield.etl.warehouse.database import Database
from windyield.inputs.power_curves import read_curve_file, read_power_curve
from windyield.inputs.site_files import SiteFiles, path_of
from windyield.settings.site import Site, SiteEntry

# A layout this far from the site's own position is in another coordinate system.
_MOST_ASTRAY_KM = 50
_FARTHEST_WAKE_KM = 100


@dataclass(frozen=True)
class Plane:
    """Metres east and north of a place, along the ground."""

    latitude: float
    longitude: float

    def metres(self, latitudes: Floats, longitudes: Floats) -> Floats:
        from pyproj import Geod

        east, north = (np.full(latitudes.size, each) for each in (self.longitude, self.latitude))
        bearings, _, apart_m = Geod(ellps="WGS84").inv(
            list(east), list(north), list(longitudes), list(latitudes)
        )
        return np.asarray(
            apart_m * np.array([np.sin(np.radians(bearings)), np.cos(np.radians(bearings))])
        )

    def distance_km(self, latitude: float, longitude: float) -> float:
        return math.hypot(*self.metres(np.array([latitude]), np.array([longitude]))[:, 0]) / 1000


class Farm:
    """Reads the layout at once, and completes the `site` from it."""

    def __init__(
        self, db: Database | None, files: SiteFiles, entry: SiteEntry, curve_id: str | None
    ) -> None:
        self._db, self._files, self._entry, self._curve_id = db, files, entry, curve_id
        self._curves: dict[tuple[str | None, float], PowerCurve] = {}
        self._origin: tuple[float, float] | None = None
        self.limitations: list[Limitation] = []
        self.rows = rows = self._table(str(entry.layout))
        self.plane = Plane(*(float(np.median(rows[name])) for name in ("latitude", "longitude")))
        self._check_against_site()
        self.site = Site.of(
            entry,
            latitude=round(self.plane.latitude, 5) if entry.latitude is None else entry.latitude,
            longitude=round(self.plane.longitude, 5)
            if entry.longitude is None
            else entry.longitude,
            turbines=rows.height,
            **{
                name: round(rows.select(pl.mean(name)).item(), 2)
                for name in ("hub_height_m", "rotor_diameter_m")
            },
        )

    def turbines(self, density_kg_m3: float) -> tuple[list[Turbine], list[Turbine]]:
        """The site's own and its neighbours', each with the curve's table for this air."""
        own = list(self._turbines(self.rows, density_kg_m3))
        self.limitations += check_spacing(own, self._name(self._entry.layout))
        if not self._entry.neighbours:
            return own, []
        others = list(self._turbines(self._table(self._entry.neighbours), density_kg_m3))
        is_own = spacings(others, own).min(axis=1) < 1
        is_far = distances_m(others, own).min(axis=1) > 1000 * _FARTHEST_WAKE_KM
        is_repeat = np.tril(spacings(others, others) < 0.5, -1).any(axis=1)
        reasons = {
            "neighbours-left-out/overlapping": is_own | is_repeat,
            "neighbours-left-out/far": is_far,
        }
        for key, left_out in reasons.items():
            if names := [others[at].turbine_id for at in np.flatnonzero(left_out)]:
                self.limitations.append(
                    limitation(
                        key,
                        count=count(len(names), "neighbour"),
                        names=listed(names[:3]),
                    )
                )
        return own, [others[at] for at in np.flatnonzero(~(is_own | is_repeat | is_far))]

    def main_curve(self, density_kg_m3: float) -> PowerCurve:
        """That of most turbines."""
        names = self.rows["power_curve"].to_list()
        return self._curve(max(names, key=names.count), density_kg_m3)

    def _name(self, path: str | None) -> str:
        return path_of(self._files.folder, path or "").name

    def _curve(self, name: str | None, density_kg_m3: float) -> PowerCurve:
        if (key := (name, density_kg_m3)) not in self._curves:
            if name is None and self._db and self._curve_id:
                self._curves[key] = read_power_curve(self._db, self._curve_id, density_kg_m3)
            elif file := name or self._entry.power_curve:
                self._curves[key] = read_curve_file(self._db, self._files, file, density_kg_m3)
            else:
                remedy = 'Add power_curve = "FILE" to the site, or a column of that name.'
                raise InputError(
                    self._name(self._entry.layout), "a turbine has no power curve", remedy
                )
        return self._curves[key]

    def _turbines(self, rows: pl.DataFrame, density_kg_m3: float) -> Iterator[Turbine]:
        places_m = self.plane.metres(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())
        for row, (east_m, north_m) in zip(
            rows.iter_rows(named=True), places_m.T.tolist(), strict=True
        ):
            yield Turbine(
                row["turbine_id"],
                row["latitude"],
                row["longitude"],
                east_m,
                north_m,
                row["hub_height_m"],
                row["rotor_diameter_m"],
                self._name(row["power_curve"] or self._entry.power_curve),
                self._curve(row["power_curve"], density_kg_m3),
                row["speed_ratio"] or 1.0,
                "layout" if row["speed_ratio"] else "none",
            )

    def _table(self, name: str) -> pl.DataFrame:
        with self._files.opened(name, "layout") as source:
            rows, unused = read_layout(source)
        file = self._name(name)
        if unused:
            self.limitations.append(
                limitation("layout-columns-unused", file=file, columns=listed(unused[:6]))
            )
        if rows.filter(pl.col("power_curve").is_null())["model"].drop_nulls().n_unique() > 1:
            self.limitations.append(limitation("one-curve-for-several-types", file=file))
        # A curve lies beside its layout, or else in the project.
        folder = PurePosixPath(name.replace("\\", "/")).parent
        beside = {
            each: str(folder / each.replace("\\", "/"))
            for each in rows["power_curve"].drop_nulls().unique()
        }
        curves = {each: path for each, path in beside.items() if self._files.exists(path)}
        rows = self._in_degrees(rows.with_columns(pl.col("power_curve").replace(curves)), file)
        filled = [row | self._sizes(row, file) for row in rows.iter_rows(named=True)]
        return pl.DataFrame(filled, schema=rows.schema)

    def _sizes(self, row: dict[str, Any], file: str) -> dict[str, float]:
        """A turbine's own curve knows its rotor better than the site does."""
        hub_m, rotor_m = row["hub_height_m"] or self._entry.hub_height_m, row["rotor_diameter_m"]
        if not rotor_m and (
            row["power_curve"] or (self._entry.power_curve and not self._entry.rotor_diameter_m)
        ):
            rotor_m = self._curve(row["power_curve"], STANDARD_DENSITY_KG_M3).rotor_diameter_m
        sizes: dict[str, Any] = {
            "hub_height_m": hub_m,
            "rotor_diameter_m": rotor_m or self._entry.rotor_diameter_m,
        }
        for key, size_m in sizes.items():
            if not size_m:
                raise InputError(
                    file,
                    f"turbine {row['turbine_id']} has no {key}",
                    "Add it to the site, or as a column.",
                )
        if sizes["rotor_diameter_m"] / 2 >= hub_m:
            problem = (
                f"turbine {row['turbine_id']}'s rotor of {sizes['rotor_diameter_m']:g} m would "
                f"reach the ground from a hub at {hub_m:g} m"
            )
            raise InputError(file, problem, "Correct one of them.")
        return sizes

    def _in_degrees(self, rows: pl.DataFrame, file: str) -> pl.DataFrame:
        from pyproj.exceptions import CRSError

        entry, x, y = self._entry, rows["x"].to_numpy(), rows["y"].to_numpy()
        # X and Y that span less than a rotor are degrees too.
        looks_so = bool(np.abs(y).max() <= 90 and np.ptp(x) < 5 and np.ptp(y) < 5 and (x % 1).any())
        crs = entry.crs
        if (rows["is_degrees"][0] and np.abs(y).max() <= 180) or looks_so:
            crs = WGS84
        elif crs is None and entry.latitude is not None:
            self._origin = self._origin or (float(x.mean()), float(y.mean()))
            crs = (
                f"+proj=aeqd +lat_0={entry.latitude} +lon_0={entry.longitude} "
                f"+x_0={self._origin[0]} +y_0={self._origin[1]}"
            )
            self.limitations.append(limitation("layout-without-crs", file=file))
        elif crs is None:
            raise InputError(
                file,
                "its coordinates are not in degrees",
                'Add crs to the site, such as crs = "EPSG:3006".',
            )
        try:
            longitudes, latitudes = np.array(
                transformer(crs, WGS84).transform(x.tolist(), y.tolist())
            )
        except CRSError:
            raise InputError(
                file, f"the site's crs, {crs!r}, is not known", "Write a code such as EPSG:3006."
            ) from None
        if not (np.abs(latitudes) <= 90).all() or not (np.abs(longitudes) <= 360).all():
            raise InputError(
                file,
                "a position is no place on Earth",
                "Check the site's crs, and that no two columns have changed places.",
            )
        return rows.with_columns(latitude=latitudes, longitude=(longitudes + 180) % 360 - 180)

    def _check_against_site(self) -> None:
        entry, file = self._entry, self._name(self._entry.layout)
        if entry.turbines not in (None, self.rows.height):
            problem = (
                f"it has {count(self.rows.height, 'turbine')}, and the site says {entry.turbines}"
            )
            raise InputError(file, problem, "Remove turbines from the site, or correct the layout.")
        if entry.latitude is not None and entry.longitude is not None:
            apart_km = self.plane.distance_km(entry.latitude, entry.longitude)
            if apart_km > _MOST_ASTRAY_KM:
                problem = (
                    f"it lies at {position(self.plane.latitude, self.plane.longitude)}, "
                    f"{num(apart_km)} km from the site"
                )
                raise InputError(
                    file,
                    problem,
                    "Check the site's position and crs, and the order of the columns.",
                )
