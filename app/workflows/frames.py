"""Keeps a Polars or pandas frame as a Parquet file, so that it is loaded and traced like any."""

import hashlib
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from windyield.common.errors import UsageError


@contextmanager
def as_files(
    folder: Path, given: Sequence[object], name: str | None, keep: bool
) -> Iterator[list[Path]]:
    """A frame becomes `frames/HASH/NAME.parquet`, which goes again if it is not loaded."""
    paths = [Path(each) for each in given if isinstance(each, str | PathLike)]
    if len(paths) == len(given) and name is None:
        yield paths
        return
    if paths or len(given) != 1:
        raise UsageError("Pass one frame with its name, or files with none.")
    if not re.fullmatch(r'[^\\/:*?"<>|\x00-\x1f.][^\\/:*?"<>|\x00-\x1f]{0,99}', name or ""):
        raise UsageError('A frame needs a name that a file could have, such as name="mast-2024".')
    content = io.BytesIO()
    _as_polars(given[0]).rechunk().write_parquet(content)
    home = folder / "frames" / hashlib.sha256(content.getvalue()).hexdigest()[:12]
    path = home / f"{name}.parquet"
    with ExitStack() as undo:
        if not path.exists():
            made = [each for each in (home, *home.parents) if not each.exists()]
            undo.callback(_remove, path, made)
            home.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.getvalue())
        yield [path]
        if keep:
            undo.pop_all()


def _remove(path: Path, folders: Sequence[Path]) -> None:
    path.unlink(missing_ok=True)
    with suppress(OSError):
        for each in folders:
            each.rmdir()


def _as_polars(frame: Any) -> pl.DataFrame:
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        return frame.lazy().collect()
    if not hasattr(frame, "reset_index") or not hasattr(frame, "columns"):
        raise UsageError(
            f"A {type(frame).__name__} is neither a path nor a Polars or pandas DataFrame."
        )
    if frame.index.name is None and frame.index.nlevels == 1:
        is_time = frame.index.dtype.kind == "M" or str(frame.index.dtype).startswith("period")
        frame = frame.reset_index(names="time") if is_time else frame
    elif frame.columns.intersection(frame.index.names).empty:
        frame = frame.reset_index()
    headers = [
        " ".join(map(str, x)).strip() if isinstance(x, tuple) else str(x) for x in frame.columns
    ]
    if len(set(headers)) < len(headers):
        raise UsageError("Two of the frame's columns have one name. Rename one.")
    return pl.DataFrame([_column(name, frame.iloc[:, at]) for at, name in enumerate(headers)])


def _column(name: str, values: Any) -> pl.Series:
    """Without pyarrow, which Polars's own conversion needs.

    Zoned times keep their offset as text.
    """
    if values.dtype.kind == "f":
        size = f"f{values.dtype.itemsize}"
        return pl.Series(name, values.to_numpy(size, na_value=float("nan")), nan_to_null=True)
    if values.dtype.kind == "M" and getattr(values.dtype, "tz", None) is None:
        return pl.Series(name, values.to_numpy("datetime64[us]"))
    texts = zip(values.astype(str).tolist(), values.isna().tolist(), strict=True)
    return pl.Series(name, [None if is_missing else text for text, is_missing in texts], pl.String)
