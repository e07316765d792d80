"""Read a site's turbines and its neighbours' from their tables. The site fills their gaps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import polars as pl

from windyield.analysis.air import STANDARD_DENSITY_KG_M3
from windyield.analysis.arrays import Floats
from windyield.analysis.farm.layout import LayoutTurbine, check_spacing
from windyield.analysis.farm.neighbours import usable_neighbours
from windyield.analysis.farm.size import check_size
from windyield.analysis.limitations import Limitation, limitation
from windyield.analysis.power_curve import PowerCurve
from windyield.analysis.preconstruction.plant import SiteLayout
from windyield.common.errors import InputError
from windyield.common.wording import count, listed, num, position
from windyield.etl.readers.site_files.layout import read_layout
from windyield.etl.squares import WGS84, transformer
from windyield.etl.warehouse.database import Database
from windyield.inputs.power_curves import read_curve_file, read_power_curve
from windyield.inputs.site_files import SiteFiles, path_of
from windyield.inputs.wind_maps import read_wind_map
from windyield.settings.site import Site, SiteEntry

# A layout this far from the site's own position is in another coordinate system.
_FARTHEST_FROM_SITE_KM = 50


@dataclass(frozen=True)
class LocalPlane:
    """A flat map round a place, in metres east and north along the ground."""

    latitude: float
    longitude: float

    def metres(self, latitudes: Floats, longitudes: Floats) -> Floats:
        """Return the points' metres east (first row) and north (second row)."""
        from pyproj import Geod

        east, north = (np.full(latitudes.size, each) for each in (self.longitude, self.latitude))
        bearings, _, apart_m = Geod(ellps="WGS84").inv(
            list(east), list(north), list(longitudes), list(latitudes)
        )
        return np.asarray(
            apart_m * np.array([np.sin(np.radians(bearings)), np.cos(np.radians(bearings))])
        )

    def point_m(self, latitude: float, longitude: float) -> tuple[float, float]:
        """Return one point's metres east and north."""
        east_m, north_m = self.metres(np.array([latitude]), np.array([longitude]))[:, 0].tolist()
        return east_m, north_m

    def distance_km(self, latitude: float, longitude: float) -> float:
        """Return the distance from the plane's centre to a point."""
        return math.hypot(*self.point_m(latitude, longitude)) / 1000


class LayoutReader:
    """A site's layout file. It is read at once, and `site` is the site as it completes it."""

    def __init__(
        self, db: Database | None, files: SiteFiles, entry: SiteEntry, curve_id: str | None
    ) -> None:
        self._db, self._files, self._entry, self._curve_id = db, files, entry, curve_id
        self._curves: dict[tuple[str | None, float], PowerCurve] = {}
        # For metres in no known system: one that puts the layout's middle at the site.
        self.local_crs: str | None = None
        self.limitations: list[Limitation] = []
        self.rows = rows = self.table(str(entry.layout))
        check_size(rows.height)
        self.plane = LocalPlane(
            *(float(np.median(rows[name])) for name in ("latitude", "longitude"))
        )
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

    def read(self, density_kg_m3: float, origin: tuple[float, float] | None) -> SiteLayout:
        """Read the turbines and their neighbours, each with its power table for this air density.

        `origin` is the latitude and longitude where the wind is known, if they are known.
        """
        own = list(self._turbines(self.rows, density_kg_m3))
        self.limitations += check_spacing(own, self.file_name(self._entry.layout))
        neighbours: list[LayoutTurbine] = []
        if self._entry.neighbours:
            others = list(self._turbines(self.table(self._entry.neighbours), density_kg_m3))
            neighbours, left_out = usable_neighbours(others, own)
            self.limitations += left_out
        wind_map = None
        # A resource grid goes before the terrain, and the terrain before an atlas.
        is_from_terrain = self._entry.terrain and not self._entry.resource_grid
        if not is_from_terrain and any(each.ratio_source == "none" for each in own):
            places = [(each.latitude, each.longitude) for each in own]
            places.append(origin or places[0])
            wind_map = read_wind_map(self._db, self._files, self.site, places)
        return SiteLayout(
            turbines=own,
            neighbours=neighbours,
            origin_m=self.plane.point_m(*origin or (self.site.latitude, self.site.longitude)),
            is_origin_known=origin is not None,
            wind_map=wind_map,
            limitations=self.limitations,
        )

    def main_curve(self, density_kg_m3: float) -> PowerCurve:
        """Return the power curve that most turbines have."""
        names = self.rows["power_curve"].to_list()
        return self.curve(max(names, key=names.count), density_kg_m3)

    def file_name(self, path: str | None) -> str:
        """Return the name of a file that the site names, without its folders."""
        return path_of(self._files.folder, path or "").name

    def curve(self, name: str | None, density_kg_m3: float) -> PowerCurve:
        """Read a turbine's own power curve, or the site's if `name` is None."""
        if (key := (name, density_kg_m3)) not in self._curves:
            if name is None and self._db and self._curve_id:
                self._curves[key] = read_power_curve(self._db, self._curve_id, density_kg_m3)
            elif file := name or self._entry.power_curve:
                self._curves[key] = read_curve_file(self._db, self._files, file, density_kg_m3)
            else:
                remedy = 'Add power_curve = "FILE" to the site, or a column of that name.'
                raise InputError(
                    self.file_name(self._entry.layout), "a turbine has no power curve", remedy
                )
        return self._curves[key]

    def _turbines(self, rows: pl.DataFrame, density_kg_m3: float) -> Iterator[LayoutTurbine]:
        places_m = self.plane.metres(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())
        for row, (east_m, north_m) in zip(
            rows.iter_rows(named=True), places_m.T.tolist(), strict=True
        ):
            yield LayoutTurbine(
                turbine_id=row["turbine_id"],
                latitude=row["latitude"],
                longitude=row["longitude"],
                east_m=east_m,
                north_m=north_m,
                hub_height_m=row["hub_height_m"],
                rotor_diameter_m=row["rotor_diameter_m"],
                curve_name=self.file_name(row["power_curve"] or self._entry.power_curve),
                curve=self.curve(row["power_curve"], density_kg_m3),
                speed_ratio=row["speed_ratio"] or 1.0,
                ratio_source="layout" if row["speed_ratio"] else "none",
                commissioned=row.get("commissioned"),
            )

    def table(self, name: str) -> pl.DataFrame:
        """Read a table of turbines, with each one's position in degrees, hub height and rotor."""
        with self._files.opened(name, "layout") as source:
            rows, unused = read_layout(source, self._entry.crs, is_offshore=self._entry.offshore)
        file = self.file_name(name)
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
        if name == self._entry.neighbours and (lacking := rows["hub_height_m"].null_count()):
            values = {
                "count": count(lacking, "neighbour"),
                "height": num(self._entry.hub_height_m or 0),
            }
            self.limitations.append(limitation("neighbour-sizes-assumed", file=file, **values))
        return pl.DataFrame(filled, schema=rows.schema)

    def _sizes(self, row: dict[str, Any], file: str) -> dict[str, float]:
        """Return a turbine's hub height and rotor. Its own curve's rotor overrides the site's."""
        hub_m, rotor_m = row["hub_height_m"] or self._entry.hub_height_m, row["rotor_diameter_m"]
        if not rotor_m and (
            row["power_curve"] or (self._entry.power_curve and not self._entry.rotor_diameter_m)
        ):
            rotor_m = self.curve(row["power_curve"], STANDARD_DENSITY_KG_M3).rotor_diameter_m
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
        """Add each turbine's latitude and longitude."""
        from pyproj.exceptions import CRSError

        entry, x, y = self._entry, rows["x"].to_numpy(), rows["y"].to_numpy()
        crs = entry.crs
        if rows["is_degrees"][0] and np.abs(y).max() <= 180:
            crs = WGS84
        elif crs is None and entry.latitude is not None:
            crs = self.local_crs = self.local_crs or (
                f"+proj=aeqd +lat_0={entry.latitude} +lon_0={entry.longitude} "
                f"+x_0={x.mean()} +y_0={y.mean()}"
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
        """Refuse a layout whose count of turbines or position contradicts the site's settings."""
        entry, file = self._entry, self.file_name(self._entry.layout)
        if entry.turbines not in (None, self.rows.height):
            problem = (
                f"it has {count(self.rows.height, 'turbine')}, and the site says {entry.turbines}"
            )
            raise InputError(file, problem, "Remove turbines from the site, or correct the layout.")
        if entry.latitude is not None and entry.longitude is not None:
            apart_km = self.plane.distance_km(entry.latitude, entry.longitude)
            if apart_km > _FARTHEST_FROM_SITE_KM:
                problem = (
                    f"it lies at {position(self.plane.latitude, self.plane.longitude)}, "
                    f"{num(apart_km)} km from the site"
                )
                raise InputError(
                    file,
                    problem,
                    "Check the site's position and crs, and the order of the columns.",
                )
