"""Parse JSON files, and present their columns as a table."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import polars as pl

from windyield.etl.files.source import Source
from windyield.etl.grid.decoding import decode
from windyield.etl.grid.sheet import FrameSheet
from windyield.etl.grid.table import Table
from windyield.etl.options import ReadOptions

# Parsed, JSON takes some twenty times its size.
MAX_JSON_BYTES = 200 * 10**6


def is_json_with(source: Source, *keys: str) -> bool:
    """Return whether a file starts like JSON and has all these keys in its first bytes."""
    head = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith((b"{", b"[")) and all(f'"{key}"'.encode() in head for key in keys)


@contextmanager
def open_json(source: Source, options: ReadOptions, format: str) -> Iterator[Any]:
    """Parse a JSON file for use in a `with` block.

    A missing key or a wrong type inside the block is reported as an InputError about the file.
    """
    data = source.read_bytes()
    remedy = "Download or export it again."
    if len(data) > MAX_JSON_BYTES:
        problem = f"it is larger than the limit for JSON, {MAX_JSON_BYTES // 10**6} MB"
        raise source.error(problem, "Split it by period.")
    try:
        yield json.loads(decode(data, source.name, options.encoding))
    except json.JSONDecodeError as error:
        problem = "the JSON is damaged or cut off"
        raise source.error(problem, remedy, line=error.lineno) from None
    except KeyError as error:
        raise source.error(f"as {format} JSON, it lacks {error}", remedy) from None
    except (
        IndexError,
        TypeError,
        ValueError,
        AttributeError,
        RecursionError,
        pl.exceptions.PolarsError,
    ) as error:
        raise source.error(f"it is not laid out as {format} JSON", remedy) from error


def table_from_columns(
    source: Source, options: ReadOptions, columns: Mapping[str, Sequence[object]]
) -> Table:
    """Build a table of text cells from named columns of JSON values."""
    texts = {
        name: pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)
        for name, cells in columns.items()
    }
    return Table(FrameSheet(source, options, pl.DataFrame(texts), names=list(texts)), 0)
