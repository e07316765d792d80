"""Read MERRA, MERRA-2 and ERA5 netCDF files, at every node or interpolated to one point."""

from windyield.etl.files.source import Source
from windyield.etl.options import ReadOptions
from windyield.etl.reading import Reading

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file has a netCDF or HDF5 signature."""
    return source.head.startswith(_SIGNATURES)


def read(source: Source, options: ReadOptions) -> Reading:
    """Read a reanalysis file. The netCDF library is imported only here, because that is slow."""
    from windyield.etl.readers.formats.netcdf.cube import read_series

    return read_series(source, options)
