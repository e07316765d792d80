"""Limitations that come from the files behind a result, for any kind of report."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from windyield.analysis.limitations import Limitation, limitation
from windyield.common.wording import MIXED_MODELS, listed

# A row of the ledger: load_id, file, sha256, format, synthetic and so on.
InputFile = Mapping[str, Any]


def check_inputs(inputs: Sequence[InputFile]) -> Iterator[Limitation]:
    """Yield the limitations of a report's input files: synthetic data, and misread files."""
    if synthetic := sum(bool(row["synthetic"]) for row in inputs):
        share = "The input is" if synthetic == len(inputs) else "Part of the input is"
        yield limitation("synthetic-input", share=share)
    yield from check_misread_files(inputs)


def check_misread_files(inputs: Sequence[InputFile]) -> Iterator[Limitation]:
    """Yield limitations for files that mix reanalyses, or that an earlier release misread."""
    if mixed := [row["file"] for row in inputs if MIXED_MODELS in (row.get("notes") or ())]:
        yield limitation("mixed-reanalysis", files=listed(mixed[:3]))
    if old := [str(row["load_id"]) for row in inputs if row.get("misread_because")]:
        more = " and more" if len(old) > 5 else ""
        yield limitation("misread-load", loads=listed(old[:5]) + more)
