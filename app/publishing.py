"""Writes any result as a PDF, in the project's branding."""

import gc
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from windyield.analysis.site.result import InputFile, Limitation
from windyield.common import VERSION
from windyield.common.errors import WindyieldError
from windyield.documents import to_json
from windyield.reports.html import fill
from windyield.reports.look import DEFAULT_ACCENT, Look
from windyield.reports.pdf import issue_time, to_pdf, write_whole
from windyield.settings.branding import Branding
from windyield.studies.limitations import ranked_limitations


def publish(
    template: str,
    result: Any,
    path: str | PathLike[str],
    branding: Branding,
    folder: Path,
    *,
    inputs: Iterable[InputFile] = (),
    settings: Mapping[str, object] | None = None,
    limitations: Iterable[Limitation] = (),
    **context: Any,
) -> None:
    """The result's warnings join the limitations, and its JSON is attached."""
    files, issued = list(inputs), issue_time()
    warned = [Limitation(str(text)) for text in getattr(result, "warnings", ())]
    context |= {
        "result": result,
        "inputs": files,
        "settings": settings or {},
        "limitations": ranked_limitations([*limitations, *warned], files),
        "synthetic": any(row["synthetic"] for row in files),
        "issued": issued,
        "version": VERSION,
    }
    with _collector_paused():
        page = fill(template, _look(branding, folder), context)
        content = to_pdf(page, to_json(result), issued)
    write_whole(Path(path), content)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout makes many objects and frees few, so looking for garbage only slows it."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _look(branding: Branding, folder: Path) -> Look:
    templates = (folder / branding.templates).resolve() if branding.templates else None
    if templates and not templates.is_dir():
        raise WindyieldError(
            f"There is no folder {templates}. Create it, or remove templates from [report]."
        )
    logo = folder / branding.logo if branding.logo else None
    return Look(branding.organisation, logo, branding.accent_colour or DEFAULT_ACCENT, templates)
