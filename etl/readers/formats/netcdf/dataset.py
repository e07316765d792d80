"""Opening a netCDF file safely, and reading plain numbers from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import netCDF4
import numpy as np
from numpy.typing import NDArray

from windyield.etl.files.source import Source

Variable: TypeAlias = "netCDF4.Variable[Any]"
Floats = NDArray[np.float64]
# MERRA fills with 1e15 and netCDF itself with 1e36, also where no attribute says so.
_FILL_ABOVE = 1e14


@contextmanager
def opened(source: Source) -> Iterator[netCDF4.Dataset]:
    path = source.local_path()
    damaged = source.error("the netCDF file is damaged or cut off", "Copy or download it again.")
    try:
        with netCDF4.Dataset(path) as dataset:
            # The library reads zeros past the end of a classic file, and says nothing.
            if dataset.disk_format == "NETCDF3" and path.stat().st_size < _classic_bytes(dataset):
                raise damaged
            dataset.set_auto_maskandscale(False)
            yield dataset
    except (OSError, RuntimeError, ValueError, AttributeError, IndexError, TypeError) as error:
        raise damaged from error


def attribute(owner: "netCDF4.Dataset | Variable", name: str) -> str:
    return str(owner.getncattr(name)) if name in owner.ncattrs() else ""


def numbers(variable: Variable, index: tuple[slice | int, ...] = ()) -> Floats:
    """Unpacked values, with NaN for the missing. Faster than the library's masked arrays."""
    stored = np.asarray(variable[index or ...])
    attributes = variable.__dict__
    values = stored.astype(np.float64)
    missing = np.abs(values) > _FILL_ABOVE
    for key in ("_FillValue", "missing_value"):
        if key in attributes:
            missing |= np.isin(stored, attributes[key])
    values *= float(attributes.get("scale_factor", 1))
    values += float(attributes.get("add_offset", 0))
    values[missing] = np.nan
    return values


def _classic_bytes(dataset: netCDF4.Dataset) -> int:
    """The least size that a classic file with this header can have."""
    size = 32 + sum(8 + _padded(name) for name in dataset.dimensions) + _attribute_bytes(dataset)
    offset_bytes = 4 if dataset.data_model == "NETCDF3_CLASSIC" else 8
    for name, variable in dataset.variables.items():
        size += 24 + offset_bytes + _padded(name) + 4 * variable.ndim + _attribute_bytes(variable)
        if variable.ndim and dataset.dimensions[variable.dimensions[0]].isunlimited():
            record = int(np.prod(variable.shape[1:])) * variable.dtype.itemsize
            size += variable.shape[0] * (record + -record % 4)
        else:
            size += int(variable.size) * variable.dtype.itemsize
    return size


def _attribute_bytes(owner: "netCDF4.Dataset | Variable") -> int:
    return sum(12 + _padded(name) + _padded(value) for name, value in owner.__dict__.items())


def _padded(value: object) -> int:
    size = len(value) if isinstance(value, str) else np.asarray(value).nbytes
    return size + -size % 4
