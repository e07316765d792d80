"""The stations of a reading: their ids, places and kind."""

from collections.abc import Collection, Mapping
from contextlib import nullcontext
from dataclasses import replace

import polars as pl

from windyield.etl.cells.facts import degrees_in, number_in_titles
from windyield.etl.columns.ids import id_column, owners
from windyield.etl.columns.layout import Layout
from windyield.etl.columns.positions import positions
from windyield.etl.grid.table import Table
from windyield.etl.reading import Station, StationKind
from windyield.etl.words import shown_list

# A station that moves less than this, in degrees, is one with a GPS.
_SAME_PLACE_DEG = 0.02


class Stations:
    """`ids` has the station of each row."""

    def __init__(self, table: Table, layout: Layout, product: str | None = None) -> None:
        self._table = table
        column = id_column(table, layout, "station_id", "asset_id", "id", "name", "plant_id")
        # In ERA5, `number` counts the members of an ensemble.
        if column is not None and table.headers[column] == "number":
            column = None if (table.text(column) == "0").all() else column
        given = table.options.station
        ids = None if column is None else owners(table, column, "station_id", given)
        self._places = None
        north = layout.roles.get("latitude") or layout.roles.get("y")
        # Without ids, only their positions tell the places apart.
        is_side = north and (ids is not None or table.cells(north[0]).drop_nulls().n_unique() <= 1)
        with table.side_column(north[0]) if north and is_side else nullcontext():
            self._places = positions(table, layout, table.options.crs)
        if ids is None:
            ids = self._node_ids(product)
        self.ids = owners(table, None, "station_id", given) if ids is None else ids
        self.are_several = ids is not None and ids.n_unique() > 1

    def _node_ids(self, product: str | None) -> pl.Series | None:
        """Without ids, rows at different places belong to different nodes."""
        if self._places is None:
            return None
        places = pl.DataFrame(dict(zip(("lat", "lon"), self._places, strict=True)))
        spread = places.select(pl.max_horizontal(pl.all().max() - pl.all().min())).item()
        if not spread or spread < _SAME_PLACE_DEG:
            return None
        self._table.reject(places["lat"].is_null(), "the row has no position")
        prefix = self._table.options.station or (None if product else self._table.source.stem())
        nodes = places.drop_nulls().unique()
        names = [node_id(product or "", lat, lon, prefix) for lat, lon in nodes.iter_rows()]
        nodes = nodes.with_columns(id=pl.Series(names))
        return places.join(nodes, on=["lat", "lon"], how="left", maintain_order="left")["id"]

    def described(self, kind: StationKind) -> list[Station]:
        table, options = self._table, self._table.options
        ids = (
            self.ids.filter(table.kept).unique().sort()
            if self.are_several
            else self.ids.filter(table.kept).head(1)
        )
        if options.lat is not None and len(ids) > 1:
            problem = f"--lat and --lon give one place, but the table has {len(ids)} stations"
            raise table.error(
                problem, "Leave them out, and add columns for latitude and longitude."
            )
        places: Mapping[str, tuple[float | None, float | None]] = {}
        if options.lat is None and self._places:
            rows = table.select(id=self.ids, lat=self._places[0], lon=self._places[1])
            medians = rows.group_by("id").median().iter_rows()
            places = {station_id: (lat, lon) for station_id, lat, lon in medians}
        default = (options.lat, options.lon) if options.lat is not None else _place_in_titles(table)
        if len(ids) > 1:
            default = (None, None)
        return [Station(name, kind, None, *places.get(name, default)) for name in ids]


def _place_in_titles(table: Table) -> tuple[float | None, float | None]:
    lat, lon = number_in_titles(table, "lat|latitude?"), number_in_titles(table, "long?|longitude?")
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        return None, None
    return lat, lon


def station_for(table: Table, station: Station) -> Station:
    """The file's station with the user's name and position. Without an id, it takes the file's."""
    options = table.options
    if options.lat is not None:
        station = replace(station, latitude=options.lat, longitude=options.lon)
    return replace(station, station_id=options.station or station.station_id or table.source.stem())


def station_at(
    station_id: str,
    kind: StationKind,
    name: str = "",
    latitude: str = "",
    longitude: str = "",
    elevation_m: float | None = None,
) -> Station:
    """A station from the texts of a header. Loggers write zeros where nothing was entered."""
    lat, lon = degrees_in(latitude), degrees_in(longitude)
    if lat is None or lon is None or not (lat or lon) or abs(lat) > 90 or abs(lon) > 180:
        return Station(station_id, kind, name or None, elevation_m=elevation_m or None)
    return Station(station_id, kind, name or None, lat, lon, elevation_m)


def node_id(product: str, lat: float, lon: float, prefix: str | None = None) -> str:
    """An id such as merra2_57.500N_18.125E, the same in every file that holds the node."""
    lat, lon = round(lat, 3), round(lon, 3)
    north, east = "N" if lat >= 0 else "S", "E" if lon >= 0 else "W"
    prefix = prefix or "".join(filter(str.isalnum, product.lower()))
    return f"{prefix}_{abs(lat):.3f}{north}_{abs(lon):.3f}{east}"


def check_one_station(table: Table, station_ids: Collection[str]) -> None:
    """--station and a position can only be meant for one station."""
    if len(station_ids) > 1 and (table.options.station or table.options.lat is not None):
        raise table.error(
            f"it holds {len(station_ids)} stations: {shown_list(station_ids)}",
            "Leave out --station, --lat and --lon, and each keeps its own.",
        )
