"""Group the notes made in loading, so that a report states each one once."""

import re
from collections.abc import Iterator, Sequence

from windyield.analysis.input_files import InputFile
from windyield.common.wording import listed

_NUMBER = re.compile(r"(\d+(?:[.,]\d+)*)")
# Options and line numbers are for whoever loads the file, not for the reader.
_LOADING_HINT = re.compile(r" \((?:--[a-z-]+|from line [\d,]+)\)")


def notes_by_files(inputs: Sequence[InputFile]) -> list[tuple[list[str], list[str]]]:
    """Return each set of files with the notes that hold for exactly those files."""
    by_wording: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for row in inputs:
        for note in _notes_for_readers(row):
            by_wording.setdefault(tuple(_NUMBER.split(note)[::2]), []).append((note, row["file"]))
    grouped: dict[tuple[str, ...], list[str]] = {}
    for pairs in by_wording.values():
        for note, files in _merge_numbers(pairs):
            grouped.setdefault(tuple(dict.fromkeys(files)), []).append(note)
    return [(list(files), notes) for files, notes in grouped.items()]


def _notes_for_readers(row: InputFile) -> Iterator[str]:
    """Yield how a file's times were read, and its notes without the hints about options."""
    clock = row.get("clock") or ""
    if "month" in clock:
        clock = ""
    if clock:
        yield f"Times: {clock}."
    for note in row.get("notes") or ():
        if not ("(assumed)" in clock and note.endswith("(--timezone).")):
            yield _LOADING_HINT.sub("", note)


def _merge_numbers(pairs: list[tuple[str, str]]) -> Iterator[tuple[str, list[str]]]:
    """Yield each note with its files, merging notes that differ only in one number.

    The merged note lists the numbers in the order of the files.
    """
    notes = list(dict.fromkeys(note for note, _ in pairs))
    parts = list(zip(*map(_NUMBER.split, notes), strict=True))
    if len(notes) == len(pairs) and sum(len(set(part)) > 1 for part in parts) == 1:
        text = "".join(part[0] if len(set(part)) == 1 else listed(part) for part in parts)
        yield text, [file for _, file in pairs]
        return
    for each in notes:
        yield each, [file for note, file in pairs if note == each]
