"""What loading assumed, said once however many files it holds for."""

import re
from collections.abc import Iterator, Sequence

from windyield.analysis.input_files import InputFile
from windyield.common.wording import listed

_NUMBER = re.compile(r"(\d+(?:[.,]\d+)*)")
# Options and line numbers are for whoever loads the file, not for the reader.
_HINT = re.compile(r" \((?:--[a-z-]+|from line [\d,]+)\)")


def notes_by_files(inputs: Sequence[InputFile]) -> list[tuple[list[str], list[str]]]:
    """Each set of files, with the notes that hold for just those."""
    alike: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for row in inputs:
        for note in _notes(row):
            alike.setdefault(tuple(_NUMBER.split(note)[::2]), []).append((note, row["file"]))
    grouped: dict[tuple[str, ...], list[str]] = {}
    for pairs in alike.values():
        for note, files in _merged(pairs):
            grouped.setdefault(tuple(dict.fromkeys(files)), []).append(note)
    return [(list(files), notes) for files, notes in grouped.items()]


def _notes(row: InputFile) -> Iterator[str]:
    clock = row.get("clock") or ""
    if "month" in clock:
        clock = ""
    if clock:
        yield f"Times: {clock}."
    for note in row.get("notes") or ():
        if not ("(assumed)" in clock and note.endswith("(--timezone).")):
            yield _HINT.sub("", note)


def _merged(pairs: list[tuple[str, str]]) -> Iterator[tuple[str, list[str]]]:
    """Notes that differ in one number become one, which lists the numbers in the files' order."""
    notes = list(dict.fromkeys(note for note, _ in pairs))
    parts = list(zip(*map(_NUMBER.split, notes), strict=True))
    if len(notes) == len(pairs) and sum(len(set(part)) > 1 for part in parts) == 1:
        text = "".join(part[0] if len(set(part)) == 1 else listed(part) for part in parts)
        yield text, [file for _, file in pairs]
        return
    for each in notes:
        yield each, [file for note, file in pairs if note == each]
