"""Open a netCDF file, detect damage, and read its variables as plain floats."""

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
def open_dataset(source: Source) -> Iterator[netCDF4.Dataset]:
    """Open a netCDF file, and report truncation and the library's errors as a damaged file."""
    path = source.local_path()
    damaged = source.error("the netCDF file is damaged or cut off", "Copy or download it again.")
    try:
        with netCDF4.Dataset(path) as dataset:
            # The library silently reads zeros past the end of a truncated netCDF-3 file.
            if dataset.disk_format == "NETCDF3" and path.stat().st_size < _minimum_classic_bytes(
                dataset
            ):
                raise damaged
            dataset.set_auto_maskandscale(False)
            yield dataset
    except (OSError, RuntimeError, ValueError, AttributeError, IndexError, TypeError) as error:
        raise damaged from error


def attribute(owner: "netCDF4.Dataset | Variable", name: str) -> str:
    """Return an attribute of a dataset or variable as text, or "" if it is absent."""
    return str(owner.getncattr(name)) if name in owner.ncattrs() else ""


def read_floats(variable: Variable, index: tuple[slice | int, ...] = ()) -> Floats:
    """Read values with scale and offset applied, and NaN where they are missing.

    This is faster than the library's masked arrays.
    """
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


def _minimum_classic_bytes(dataset: netCDF4.Dataset) -> int:
    """Return the smallest size that a complete netCDF-3 file with this header can have."""
    size = (
        32 + sum(8 + _padded_bytes(name) for name in dataset.dimensions) + _attribute_bytes(dataset)
    )
    offset_bytes = 4 if dataset.data_model == "NETCDF3_CLASSIC" else 8
    for name, variable in dataset.variables.items():
        size += (
            24 + offset_bytes + _padded_bytes(name) + 4 * variable.ndim + _attribute_bytes(variable)
        )
        if variable.ndim and dataset.dimensions[variable.dimensions[0]].isunlimited():
            record = int(np.prod(variable.shape[1:])) * variable.dtype.itemsize
            size += variable.shape[0] * (record + -record % 4)
        else:
            size += int(variable.size) * variable.dtype.itemsize
    return size


def _attribute_bytes(owner: "netCDF4.Dataset | Variable") -> int:
    """Return the space that a dataset's or variable's attributes take in a netCDF-3 header."""
    return sum(
        12 + _padded_bytes(name) + _padded_bytes(value) for name, value in owner.__dict__.items()
    )


def _padded_bytes(value: object) -> int:
    """Return a value's size in bytes, rounded up to a multiple of four."""
    size = len(value) if isinstance(value, str) else np.asarray(value).nbytes
    return size + -size % 4
