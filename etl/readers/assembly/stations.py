"""Work out the ids and positions of the stations in a file."""

from collections.abc import Collection, Mapping
from contextlib import nullcontext
from dataclasses import replace

import polars as pl

from windyield.etl.cells.free_text import degrees_in, number_in_titles
from windyield.etl.columns.ids import id_column, row_ids
from windyield.etl.columns.layout import TableLayout
from windyield.etl.columns.positions import read_positions
from windyield.etl.grid.table import Table
from windyield.etl.reading import Station, StationKind
from windyield.etl.words import quote_list

# Positions that differ by less than this are GPS noise at a single station.
_SAME_PLACE_DEG = 0.02
# The roles that can identify a station, in order of preference.
_ID_ROLES = ("station_id", "asset_id", "id", "name", "plant_id")


class TableStations:
    """The stations in a plain table, identified by an id column or else by their positions.

    `ids` gives each row's station id, and `has_several` says whether the rows name more than one
    station.
    """

    def __init__(self, table: Table, layout: TableLayout, product: str | None = None) -> None:
        self._table = table
        column = id_column(table, layout, *_ID_ROLES)
        # In ERA5, `number` counts the members of an ensemble.
        if column is not None and table.headers[column] == "number":
            column = None if (table.text(column) == "0").all() else column
        given = table.options.station
        ids = None if column is None else row_ids(table, column, "station_id", given)
        self._positions = None
        north = layout.roles.get("latitude") or layout.roles.get("y")
        # Without ids, only the positions tell the stations apart, so they are required.
        is_optional = north and (
            ids is not None or table.cells(north[0]).drop_nulls().n_unique() <= 1
        )
        with table.optional_column(north[0]) if north and is_optional else nullcontext():
            self._positions = read_positions(table, layout, table.options.crs)
        if ids is None:
            ids = self._node_ids(product)
        self.ids = row_ids(table, None, "station_id", given) if ids is None else ids
        self.has_several = ids is not None and ids.n_unique() > 1

    def _node_ids(self, product: str | None) -> pl.Series | None:
        """Return ids made from each row's position, or None if all rows are at one place."""
        if self._positions is None:
            return None
        coordinates = pl.DataFrame(dict(zip(("lat", "lon"), self._positions, strict=True)))
        spread_deg = coordinates.select(pl.max_horizontal(pl.all().max() - pl.all().min())).item()
        if not spread_deg or spread_deg < _SAME_PLACE_DEG:
            return None
        self._table.reject(coordinates["lat"].is_null(), "the row has no position")
        prefix = self._table.options.station or (None if product else self._table.source.stem())
        nodes = coordinates.drop_nulls().unique()
        names = [node_id(product or "", lat, lon, prefix) for lat, lon in nodes.iter_rows()]
        nodes = nodes.with_columns(id=pl.Series(names))
        return coordinates.join(nodes, on=["lat", "lon"], how="left", maintain_order="left")["id"]

    def as_stations(self, kind: StationKind) -> list[Station]:
        """Return a `Station` of this kind for each id, with its position if that is known."""
        table, options = self._table, self._table.options
        ids = (
            self.ids.filter(table.kept).unique().sort()
            if self.has_several
            else self.ids.filter(table.kept).head(1)
        )
        if options.lat is not None and len(ids) > 1:
            problem = f"--lat and --lon give one place, but the table has {len(ids)} stations"
            raise table.error(
                problem, "Leave them out, and add columns for latitude and longitude."
            )
        coordinates: Mapping[str, tuple[float | None, float | None]] = {}
        if options.lat is None and self._positions:
            rows = table.select(id=self.ids, lat=self._positions[0], lon=self._positions[1])
            medians = rows.group_by("id").median().iter_rows()
            coordinates = {station_id: (lat, lon) for station_id, lat, lon in medians}
        default = (
            (options.lat, options.lon) if options.lat is not None else _position_in_titles(table)
        )
        if len(ids) > 1:
            default = (None, None)
        return [Station(name, kind, None, *coordinates.get(name, default)) for name in ids]


def _position_in_titles(table: Table) -> tuple[float | None, float | None]:
    """Return the latitude and longitude in the lines above the table, if both are valid."""
    lat, lon = number_in_titles(table, "lat|latitude?"), number_in_titles(table, "long?|longitude?")
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        return None, None
    return lat, lon


def apply_station_options(table: Table, station: Station) -> Station:
    """Apply --station, --lat and --lon to a station. Without an id, it takes the file's name."""
    options = table.options
    if options.lat is not None:
        station = replace(station, latitude=options.lat, longitude=options.lon)
    return replace(station, station_id=options.station or station.station_id or table.source.stem())


def parse_station(
    station_id: str,
    kind: StationKind,
    name: str = "",
    latitude: str = "",
    longitude: str = "",
    elevation_m: float | None = None,
) -> Station:
    """Build a station from the texts in a file's header.

    The position is left out if it is invalid or (0, 0), which loggers write when none was entered.
    """
    lat, lon = degrees_in(latitude), degrees_in(longitude)
    if lat is None or lon is None or not (lat or lon) or abs(lat) > 90 or abs(lon) > 180:
        return Station(station_id, kind, name or None, elevation_m=elevation_m or None)
    return Station(station_id, kind, name or None, lat, lon, elevation_m)


def node_id(product: str, lat: float, lon: float, prefix: str | None = None) -> str:
    """Return a grid node's station id, such as merra2_57.500N_18.125E, the same in every file."""
    lat, lon = round(lat, 3), round(lon, 3)
    north, east = "N" if lat >= 0 else "S", "E" if lon >= 0 else "W"
    prefix = prefix or "".join(filter(str.isalnum, product.lower()))
    return f"{prefix}_{abs(lat):.3f}{north}_{abs(lon):.3f}{east}"


def check_one_station(table: Table, station_ids: Collection[str]) -> None:
    """Raise if --station or --lat is given for a file with several stations."""
    if len(station_ids) > 1 and (table.options.station or table.options.lat is not None):
        raise table.error(
            f"it holds {len(station_ids)} stations: {quote_list(station_ids)}",
            "Leave out --station, --lat and --lon, and each keeps its own.",
        )
