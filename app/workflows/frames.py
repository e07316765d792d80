"""Save a Polars or pandas frame as a Parquet file, to be loaded and traced like any file."""

import hashlib
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import polars as pl

from windyield.common.errors import UsageError


@contextmanager
def as_files(
    folder: Path, given: Sequence[object], name: str | None, keep: bool
) -> Iterator[list[Path]]:
    """Yield the paths to load: those given, or that of a file written from the given frame.

    A frame becomes `frames/HASH/NAME.parquet`. A new file is removed again if loading fails, or
    unless `keep` is true.
    """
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
    frame_folder = folder / "frames" / hashlib.sha256(content.getvalue()).hexdigest()[:12]
    path = frame_folder / f"{name}.parquet"
    with ExitStack() as undo:
        if not path.exists():
            new_folders = [
                each for each in (frame_folder, *frame_folder.parents) if not each.exists()
            ]
            undo.callback(_remove_with_empty_folders, path, new_folders)
            frame_folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.getvalue())
        yield [path]
        if keep:
            undo.pop_all()


def _remove_with_empty_folders(path: Path, folders: Sequence[Path]) -> None:
    """Delete a file, and then these folders, innermost first, for as long as they are empty."""
    path.unlink(missing_ok=True)
    for each in filter(Path.exists, folders):
        if any(each.iterdir()):
            break
        each.rmdir()


def _as_polars(frame: Any) -> pl.DataFrame:
    """Convert a frame to Polars. A pandas index becomes columns if it has names or holds times."""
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
    return pl.DataFrame(
        [_convert_column(name, frame.iloc[:, at]) for at, name in enumerate(headers)]
    )


def _convert_column(name: str, values: Any) -> pl.Series:
    """Convert a pandas column without pyarrow, which Polars's own conversion needs.

    Times with a zone become text, which keeps their offset.
    """
    if values.dtype.kind == "f":
        size = f"f{values.dtype.itemsize}"
        return pl.Series(name, values.to_numpy(size, na_value=float("nan")), nan_to_null=True)
    if values.dtype.kind == "M" and getattr(values.dtype, "tz", None) is None:
        return pl.Series(name, values.to_numpy("datetime64[us]"))
    texts = zip(values.astype(str).tolist(), values.isna().tolist(), strict=True)
    return pl.Series(name, [None if is_missing else text for text, is_missing in texts], pl.String)
