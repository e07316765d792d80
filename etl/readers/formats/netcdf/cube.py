"""Convert a reanalysis file to stations and time series, reading it in parts to limit memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import netCDF4
import numpy as np
import polars as pl

from windyield.common.errors import OptionError, UsageError
from windyield.etl.cells.times.zones import zone_name
from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.readers.assembly.merra_heights import (
    ABOVE_DISPLACEMENT_M,
    above_ground_m,
    displacement_note,
)
from windyield.etl.readers.assembly.stations import node_id
from windyield.etl.readers.formats.netcdf.axes import MEMBER_DIMENSION, Grid, read_grid
from windyield.etl.readers.formats.netcdf.dataset import Floats, open_dataset
from windyield.etl.readers.formats.netcdf.fields import (
    ReanalysisField,
    check_dimensions,
    find_fields,
)
from windyield.etl.readers.formats.netcdf.point import node_weights
from windyield.etl.readers.formats.netcdf.product import period_starts, product_name
from windyield.etl.reading import ChannelMetadata, Reading, SeriesBlock, Station

VALUES_PER_SLAB = 2_000_000
MAX_NODES = 20_000


def read_series(source: Source, options: ReadOptions) -> Reading:
    """Read every node as a station or, with --lat and --lon, one interpolated point."""
    if (options.lat is None) != (options.lon is None):
        raise UsageError("To interpolate to a point, give both --lat and --lon.")
    with open_dataset(source) as dataset:
        fields = find_fields(source, dataset)
        grid = read_grid(source, dataset)
        check_dimensions(source, dataset, grid, fields)
        product = product_name(source, dataset, grid, fields)
        starts, step_s, clock = period_starts(source, options, dataset, grid, fields[0])
        reading = Reading(
            format=f"{product} netCDF",
            columns=[field.column_use() for field in fields],
            clock=clock,
        )
        if len(dataset.dimensions.get(MEMBER_DIMENSION, "")) > 1:
            reading.notes.append("The file holds an ensemble: its first member was loaded.")
        has_low_winds = product.startswith("MERRA") and any(
            field.is_wind and field.height_m in ABOVE_DISPLACEMENT_M for field in fields
        )
        displacement = next(
            (name for name in dataset.variables if has_low_winds and name.upper() == "DISPH"), None
        )
        if has_low_winds:
            reading.notes.append(displacement_note(displacement is not None))
    _check_options(source, options, fields)
    reader = _SeriesReader(source, grid, fields, starts, step_s, displacement)
    if options.lat is not None and options.lon is not None:
        weights = node_weights(source, grid, options.lat, options.lon, reading.notes)
        lon = (options.lon + 180) % 360 - 180 if options.lon > 180 else options.lon
        station_id = options.station or node_id(product, options.lat, lon)
        reading.stations = [Station(station_id, "reanalysis", product, options.lat, lon)]
        reading.series = reader.at_point(station_id, weights)
    else:
        reading.stations = _node_stations(source, options, grid, product, reading.notes)
        reading.series = reader.at_nodes([station.station_id for station in reading.stations])
    return reading


def _check_options(source: Source, options: ReadOptions, fields: list[ReanalysisField]) -> None:
    """Raise if an option would override the file's time zone, heights, variables or units."""
    heights_m = [field.height_m for field in fields if field.is_wind]
    conflicts = {
        "--timezone": options.timezone and zone_name(options.timezone) != "UTC",
        "--height": options.height_m and options.height_m not in heights_m,
        "--column": options.columns,
        "--unit": options.units,
    }
    if given := [option for option, is_conflict in conflicts.items() if is_conflict]:
        problem = (
            f"netCDF states its own zone, heights, variables and units, so {given[0]} cannot apply"
        )
        raise OptionError(source.name, problem, f"Leave out {given[0]}.")


def _node_stations(
    source: Source, options: ReadOptions, grid: Grid, product: str, notes: list[str]
) -> list[Station]:
    """Return a station for each grid node, row by row."""
    count = len(grid.latitudes) * len(grid.longitudes)
    if count > MAX_NODES:
        raise source.error(
            f"it has {count:,} nodes, and the limit is {MAX_NODES:,}",
            "Pass --lat and --lon to load one point, or download a smaller area.",
        )
    positions = [(lat, lon) for lat in grid.latitudes.tolist() for lon in grid.longitudes.tolist()]
    if options.station and count == 1:
        return [Station(options.station, "reanalysis", product, *positions[0])]
    nodes = [
        Station(
            node_id(product, *position, prefix=options.station), "reanalysis", product, *position
        )
        for position in positions
    ]
    if options.station:
        notes.append(
            f"Each of the {count} nodes became a station, such as {nodes[0].station_id}. "
            "For one point, pass --lat and --lon."
        )
    return nodes


@dataclass(frozen=True)
class _SeriesReader:
    """A lazy reader of the time series in one reanalysis file."""

    source: Source
    grid: Grid
    fields: list[ReanalysisField]
    starts: pl.Series
    step_s: int
    # The name of MERRA's displacement height variable, if the file has it and it is needed.
    displacement: str | None

    def at_nodes(self, station_ids: Sequence[str]) -> Iterator[SeriesBlock]:
        """Yield the series of all nodes, one slab of times and latitudes at a time."""
        width = len(self.grid.longitudes)
        with open_dataset(self.source) as dataset:
            for times, rows in self._slabs(dataset):
                values_of = partial(self._node_values, dataset, times, rows)
                ids = station_ids[rows.start * width : rows.stop * width]
                yield self._block(ids, times, values_of)

    def at_point(
        self, station_id: str, weights: dict[tuple[int, int], float]
    ) -> Iterator[SeriesBlock]:
        """Yield the series at a point, as the weighted mean of the nodes around it."""
        with open_dataset(self.source) as dataset:
            block = self._block(
                [station_id], slice(None), partial(self._interpolate, dataset, weights)
            )
        if not block.values:
            raise self.source.error(
                "a node beside the point has no values",
                "Leave out --lat and --lon to load the nodes that have.",
            )
        yield block

    def _slabs(self, dataset: netCDF4.Dataset) -> Iterator[tuple[slice, slice]]:
        """Yield slices of time and latitude that cover the file in parts of limited size.

        Each takes whole storage chunks along the time axis, so that a chunk is decompressed only
        once.
        """
        height, width = len(self.grid.latitudes), len(self.grid.longitudes)
        variable = dataset[self.fields[0].variables[0]]
        chunks = variable.chunking()
        sizes = (
            dict(zip(variable.dimensions, chunks, strict=True)) if isinstance(chunks, list) else {}
        )
        chunk = sizes.get(self.grid.dimensions[0] or "", 1)
        steps = max(1, VALUES_PER_SLAB // (height * width * chunk)) * chunk
        steps = min(steps, len(self.starts), max(1, 4 * VALUES_PER_SLAB // width))
        rows = max(1, VALUES_PER_SLAB // (steps * width))
        for first in range(0, len(self.starts), steps):
            for row in range(0, height, rows):
                yield slice(first, first + steps), slice(row, row + rows)

    def _node_values(
        self, dataset: netCDF4.Dataset, times: slice, rows: slice, name: str
    ) -> Floats:
        """Read one slab of a variable, with a row for each node."""
        values = self.grid.slab(dataset[name], times, rows, slice(None))
        return np.ascontiguousarray(values).reshape(-1, values.shape[-1])

    def _interpolate(
        self, dataset: netCDF4.Dataset, weights: dict[tuple[int, int], float], name: str
    ) -> Floats:
        """Return the weighted sum of a variable over the nodes, as a single row."""
        total = np.zeros((1, len(self.starts)))
        for (row, column), weight in weights.items():
            node = slice(row, row + 1), slice(column, column + 1)
            total += weight * self.grid.slab(dataset[name], slice(None), *node)[0]
        return total

    def _block(
        self, station_ids: Sequence[str], times: slice, values_of: Callable[[str], Floats]
    ) -> SeriesBlock:
        """Build a block of all channels. `values_of` reads a variable, with a row per station."""
        displacements_m = (
            values_of(self.displacement).mean(axis=1).tolist()
            if self.displacement
            else [None] * len(station_ids)
        )
        values = {
            ChannelMetadata(
                station_id=station_id,
                name=name,
                quantity=quantity,
                height_m=above_ground_m(field.height_m, displacement_m if field.is_wind else None),
            ): pl.Series(row)
            for field in self.fields
            for name, quantity, rows in field.channels(values_of)
            for station_id, row, displacement_m in zip(
                station_ids, rows, displacements_m, strict=True
            )
            if not np.isnan(row).all()
        }
        return SeriesBlock(self.starts[times], self.step_s, values)
