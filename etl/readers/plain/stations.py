"""The stations of a plain series or index: their ids, places and kind."""

import re
from collections.abc import Mapping

import polars as pl

from windyield.etl.readers.formats.nodes import node_id
from windyield.etl.readers.plain.columns import id_column, owners, positions
from windyield.etl.readers.plain.layout import Layout
from windyield.etl.reading import Station, StationKind
from windyield.etl.tables.table import Table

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


def number_in_titles(table: Table, name: str) -> float | None:
    """The number after a name such as "Latitude:" in the lines above the header."""
    pattern = rf"(?i)\b(?:{name})\b[\s\"':=,;]*(-?\d+(?:[.,]\d+)?)\s*(?:°\s*)?([SW]\b|\d)?"
    found = re.findall(pattern, "\n".join(line + " |" for line in table.titles))
    # A second number would be minutes of arc.
    if len(found) != 1 or found[0][1].isdigit():
        return None
    return float(found[0][0].replace(",", ".")) * (-1 if found[0][1] else 1)


def _place_in_titles(table: Table) -> tuple[float | None, float | None]:
    lat, lon = number_in_titles(table, "lat|latitude?"), number_in_titles(table, "long?|longitude?")
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        return None, None
    return lat, lon
