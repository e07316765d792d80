"""Writes any result as a PDF, in the project's branding."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from operator import call
from os import PathLike
from pathlib import Path
from typing import Any

from windyield.analysis.input_files import InputFile, check_inputs
from windyield.analysis.limitations import ranked
from windyield.common import VERSION
from windyield.common.errors import WindyieldError
from windyield.common.garbage import collector_paused
from windyield.outputs.json_text import to_json
from windyield.outputs.whole_file import written_whole
from windyield.reports.pdf import import_weasyprint, issue_time, to_pdf
from windyield.reports.theme import DEFAULT_ACCENT, Theme
from windyield.settings.branding import Branding

# Sets steps going, here or in another process.
Start = Callable[[Callable[[], Iterator[Any]]], Iterator[Any]]


def publish(
    template: str,
    result: Any,
    path: str | PathLike[str],
    branding: Branding,
    folder: Path,
    *,
    inputs: Iterable[InputFile] = (),
    settings: Mapping[str, object] | None = None,
    start: Start = call,
    **context: Any,
) -> None:
    """The result's limitations are listed, and its JSON is attached.

    `start` may have another process draw the charts, while this one lays out the pages.
    """
    files, issued = list(inputs), issue_time()
    context |= {
        "result": result,
        "inputs": files,
        "settings": settings or {},
        "limitations": ranked([*check_inputs(files), *result.limitations]),
        "synthetic": any(row["synthetic"] for row in files),
        "issued": issued,
        "credits": branding.credits,
        "version": VERSION,
    }
    with collector_paused():
        steps = start(partial(_page_then_charts, template, _theme(branding, folder), context))
        import_weasyprint()
        content = to_pdf(next(steps), partial(next, steps), to_json(result), issued)
    with written_whole(Path(path)) as draft:
        draft.write_bytes(content)


def _page_then_charts(template: str, theme: Theme, context: Mapping[str, Any]) -> Iterator[Any]:
    from windyield.reports.html import draw, fill

    page, figures = fill(template, theme, context)
    yield page
    yield draw(figures, theme)


def _theme(branding: Branding, folder: Path) -> Theme:
    templates = (folder / branding.templates).resolve() if branding.templates else None
    if templates and not templates.is_dir():
        raise WindyieldError(
            f"There is no folder {templates}. Create it, or remove templates from [report]."
        )
    logo = folder / branding.logo if branding.logo else None
    return Theme(branding.organisation, logo, branding.accent_colour or DEFAULT_ACCENT, templates)
