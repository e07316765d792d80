"""Recognise unsupported binary formats of wind data, and tell the user how to convert them."""

from windyield.common.errors import NotDataError
from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import is_text
from windyield.etl.options import ReadOptions
from windyield.etl.reading import Reading

_CAMPBELL = ("Campbell's binary table", "Convert it to TOA5 with CardConvert.")
_BY_SIGNATURE = {
    b"GRIB\0": ("a GRIB file", "Download it as netCDF."),
    b"\x0e\x03\x13\x01": ("an HDF4 file", "Download it as netCDF."),
    b'"TOB1"': _CAMPBELL,
    b'"TOB3"': _CAMPBELL,
}
_BY_SUFFIX = {
    ".rld": ("NRG's raw logger file", "Export it as text with SymphoniePRO Desktop."),
    ".rwd": ("NRG's raw logger file", "Export it as text with Symphonie Data Retriever."),
    ".zph": ("a ZX lidar's raw file", "Export it as CSV with Waltz."),
    ".windog": ("a Windographer document", "Export its data as text."),
}


def _advice(source: Source) -> tuple[str, str] | None:
    """Return the name of the file's format and how to convert it, or None if it is not listed."""
    matches = [
        text for signature, text in _BY_SIGNATURE.items() if source.head.startswith(signature)
    ]
    matches += [
        text
        for suffix, text in _BY_SUFFIX.items()
        if source.name.lower().endswith(suffix) and not is_text(source.head)
    ]
    return next(iter(matches), None)


def recognises(source: Source, options: ReadOptions) -> bool:
    """Return whether the file is in one of the listed unsupported formats."""
    return _advice(source) is not None


def read(source: Source, options: ReadOptions) -> Reading:
    """Raise NotDataError with advice on converting the file."""
    format_name, remedy = _advice(source) or ("", "")
    raise NotDataError(source.name, f"it is {format_name}, which windyield does not read", remedy)
