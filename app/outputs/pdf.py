"""Writes any result as a PDF, in the project's branding."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from windyield.analysis.input_files import InputFile, check_inputs
from windyield.analysis.limitations import by_severity
from windyield.common import VERSION
from windyield.common.errors import WindyieldError
from windyield.common.parallel import IN_PROCESS, Pending, Pool
from windyield.outputs.json_text import to_json
from windyield.outputs.whole_file import written_whole
from windyield.reports.pdf import Page, import_weasyprint, issue_time, to_pdf
from windyield.reports.theme import DEFAULT_ACCENT, Theme
from windyield.settings.branding import Branding

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def publish(
    template: str,
    result: Any,
    path: str | PathLike[str],
    branding: Branding,
    folder: Path,
    *,
    inputs: Iterable[InputFile] = (),
    settings: Mapping[str, object] | None = None,
    pool: Pool = IN_PROCESS,
    **context: Any,
) -> None:
    """Write a result as a PDF from a template, with its limitations listed and its JSON attached.

    With a `pool` of one worker, that draws the charts while this process lays out the pages.
    """
    files, issued = list(inputs), issue_time()
    context |= {
        "result": result,
        "inputs": files,
        "settings": settings or {},
        "limitations": by_severity([*check_inputs(files), *result.limitations]),
        "synthetic": any(row["synthetic"] for row in files),
        "issued": issued,
        "credits": branding.credits,
        "version": VERSION,
    }
    report = _Report(template, _theme(branding, folder), context)
    pending: list[Pending[Any]] = pool.submit_all([_Report.page, _Report.charts], report)
    page, charts = pending
    # Imported before waiting for the page, since it takes a second or two.
    import_weasyprint()
    content = to_pdf(page(), charts, to_json(result), issued)
    with written_whole(Path(path)) as draft:
        draft.write_bytes(content)


@dataclass
class _Report:
    """A template with its context. It is filled once, for both the page and the charts."""

    template: str
    theme: Theme
    context: Mapping[str, Any]

    @cached_property
    def _filled(self) -> "tuple[Page, list[Figure]]":
        from windyield.reports.html import fill

        return fill(self.template, self.theme, self.context)

    def page(self) -> Page:
        """Return the HTML page."""
        return self._filled[0]

    def charts(self) -> list[str]:
        """Draw the page's charts, and return them as SVG."""
        from windyield.reports.html import draw

        return draw(self._filled[1], self.theme)


def _theme(branding: Branding, folder: Path) -> Theme:
    """Return the theme for the project's branding, whose paths start from `folder`."""
    templates = (folder / branding.templates).resolve() if branding.templates else None
    if templates and not templates.is_dir():
        raise WindyieldError(
            f"There is no folder {templates}. Create it, or remove templates from [report]."
        )
    logo = folder / branding.logo if branding.logo else None
    return Theme(branding.organisation, logo, branding.accent_colour or DEFAULT_ACCENT, templates)
