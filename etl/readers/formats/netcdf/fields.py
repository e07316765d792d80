"""Choose the reanalysis variables to load, and convert them to channels."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import netCDF4
import numpy as np

from windyield.common.errors import NotDataError
from windyield.etl.files.source import Source
from windyield.etl.outcomes import ColumnUse
from windyield.etl.readers.formats.netcdf.axes import MEMBER_DIMENSION, VERSION_DIMENSION, Grid
from windyield.etl.readers.formats.netcdf.dataset import Floats, attribute
from windyield.etl.reading import Component, Quantity

# MERRA's U50M and ERA5's u100. U850 is a pressure level, and u10n is for neutral air.
_EASTWARD = re.compile(r"u(\d+)m|u(10|100|200)", re.IGNORECASE)
_SCALARS: dict[str, tuple[Quantity, float | None]] = {
    "t2m": ("temperature", 2),
    "t10m": ("temperature", 10),
    "ps": ("pressure", 0),
    "sp": ("pressure", 0),
    "slp": ("sea_level_pressure", None),
    "msl": ("sea_level_pressure", None),
}
# Factor and offset to SI, by the unit's letters alone: "m s**-1" and "m/s" are both "ms".
_PRESSURES = {"pa": (0.01, 0.0), "hpa": (1.0, 0.0)}
_UNITS: dict[Quantity, dict[str, tuple[float, float]]] = {
    "speed": {"ms": (1.0, 0.0)},
    "temperature": {"k": (1.0, -273.15), "c": (1.0, 0.0), "degc": (1.0, 0.0)},
    "pressure": _PRESSURES,
    "sea_level_pressure": _PRESSURES,
}


@dataclass(frozen=True)
class ReanalysisField:
    """A quantity to load: one variable, or the pair u and v at one height as a `speed`.

    A value in the warehouse's unit is `factor` × the file's value + `offset`.
    """

    variables: tuple[str, ...]
    quantity: Quantity | Component
    height_m: float | None
    unit: str
    factor: float
    offset: float

    @property
    def is_wind(self) -> bool:
        """Whether this is a wind speed or a wind component."""
        return self.quantity in ("speed", "u", "v")

    def channels(
        self, values_of: Callable[[str], Floats]
    ) -> Iterator[tuple[str, Quantity | Component, Floats]]:
        """Yield the name, quantity and values of each channel. A `speed` also gives a direction.

        The values are rounded, because they then compress far better.
        """
        values = [values_of(name) for name in self.variables]
        if self.quantity != "speed":
            converted = values[0] * self.factor + self.offset
            yield self.variables[0], self.quantity, converted.round(4 if self.is_wind else 2)
            return
        u, v = values
        speed = np.sqrt(u * u + v * v)
        direction = (np.degrees(np.arctan2(u, v)) + 180).round(2)
        direction[direction == 360] = 0
        direction[speed == 0] = np.nan
        yield f"speed_{self.height_m:g}m", "speed", speed.round(4)
        yield f"direction_{self.height_m:g}m", "direction", direction

    def column_use(self) -> ColumnUse:
        """Describe how the variables were used, for `--dry-run` and the ledger."""
        role = "speed and direction" if self.quantity == "speed" else self.quantity
        return ColumnUse(", ".join(self.variables), role, self.unit, self.height_m)


def find_fields(source: Source, dataset: netCDF4.Dataset) -> list[ReanalysisField]:
    """Find the wind, temperature and pressure variables, wind first. Raise if there is no wind."""
    # A file converted from GRIB has 100u for u100, and 2t for t2m.
    names = {
        re.sub(r"^(\d+)([uv])$", r"\2\1", name.lower()) if name != "2t" else "t2m": name
        for name in dataset.variables
    }
    winds, lone_components, scalars = [], [], []
    for key, name in names.items():
        if (eastward := _EASTWARD.fullmatch(key)) and f"v{key[1:]}" in names:
            pair = (name, names[f"v{key[1:]}"])
            winds.append(
                _build_field(source, dataset, pair, "speed", float(eastward[1] or eastward[2]))
            )
        elif (
            (part := _EASTWARD.fullmatch(f"u{key[1:]}"))
            and key[0] in "uv"
            and not {f"u{key[1:]}", f"v{key[1:]}"} <= names.keys()
        ):
            component = _build_field(source, dataset, (name,), "speed", float(part[1] or part[2]))
            lone_components.append(replace(component, quantity="u" if key[0] == "u" else "v"))
        elif key in _SCALARS:
            scalars.append(_build_field(source, dataset, (name,), *_SCALARS[key]))
    if winds or lone_components:
        return winds + lone_components + scalars
    present = [name for name in dataset.variables if name not in dataset.dimensions]
    raise NotDataError(
        source.name,
        f"it has no wind at a height above ground, only {', '.join(present[:20]) or 'its axes'}",
        "Download U50M and V50M, or u100 and v100.",
    )


def check_dimensions(
    source: Source, dataset: netCDF4.Dataset, grid: Grid, fields: list[ReanalysisField]
) -> None:
    """Raise unless every chosen variable runs along time, latitude and longitude."""
    axes = {name for name in grid.dimensions if name}
    for name in (name for field in fields for name in field.variables):
        variable = dataset[name]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        others = sizes.keys() - axes - {VERSION_DIMENSION, MEMBER_DIMENSION}
        if not axes <= sizes.keys() or any(sizes[other] != 1 for other in others):
            raise source.error(
                f"{name} runs along {', '.join(sizes)}, not time, latitude and longitude",
                "Download single-level data on a regular grid.",
            )


def _build_field(
    source: Source,
    dataset: netCDF4.Dataset,
    variables: tuple[str, ...],
    quantity: Quantity,
    height_m: float | None,
) -> ReanalysisField:
    """Build a field with the conversion for its unit, and raise if the unit is unknown."""
    known = _UNITS[quantity]
    # Both products always use these variables in SI, which is listed first.
    units = [attribute(dataset[name], "units") or next(iter(known)) for name in variables]
    letters = re.sub("[^a-z]", "", units[0].lower())
    for name, unit in zip(variables, units, strict=True):
        is_scaled = re.match(r"\W*\d", unit)
        if is_scaled or letters not in known or re.sub("[^a-z]", "", unit.lower()) != letters:
            raise source.error(
                f"{name} is in {unit!r}, which neither MERRA nor ERA5 uses",
                "Use the file as NASA or Copernicus serves it.",
            )
    return ReanalysisField(variables, quantity, height_m, units[0], *known[letters])
