"""Turns a filled HTML page into a PDF with WeasyPrint."""

import io
import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from typing import Any

from windyield.common.errors import WindyieldError
from windyield.reports.theme import FONT_FILES, FONT_URLS

CHART_URL = "chart:{}"
# A frame gives a chart its size during layout. The drawing in it is needed only for writing.
_FRAME = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}">'
    '<image href="{2}" width="{0}" height="{1}"/></svg>'
)
_DRAWING_SCHEME = "drawing:"
_PIXELS_PER_INCH = 96
_SPILL_SHARE = 0.25
_TIGHTER = """
@page { margin-bottom: 16mm !important }
html { line-height: 1.32 !important }
h2[id] { margin-top: 6mm !important }
.data:is(.settings, .inputs, .notes) td { padding-block: 0.35mm !important }
.summary .findings { font-size: 9.5pt !important }
.summary .columns img { max-height: 80mm }
.summary .columns :is(.data, .facts) :is(th, td) { padding-block: 1.2mm !important }
"""
_APT = "sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
_PANGO_COMMANDS = {
    "apt-get": f"sudo apt-get update && {_APT}",
    "brew": "brew install pango",
    "dnf": "sudo dnf install -y pango",
    "pacman": "sudo pacman -S pango",
    "apk": "sudo apk add pango",
}


@dataclass(frozen=True)
class Page:
    """A report's HTML, and the width and height of each chart that it refers to."""

    html: str
    chart_sizes_in: Sequence[tuple[float, float]] = ()


def issue_time() -> datetime:
    """Return the time at which a report is issued.

    That is now, unless SOURCE_DATE_EPOCH fixes it so that the same input gives the same bytes.
    """
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.now(UTC) if epoch is None else datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise WindyieldError(
            f"SOURCE_DATE_EPOCH is {epoch!r}. Set it to whole seconds since 1970, or unset it."
        ) from None


def to_pdf(
    page: Page, svgs: Callable[[], Sequence[str]], results_json: str, issued: datetime
) -> bytes:
    """Return the page as a PDF, with the results attached.

    `svgs` returns the charts. It is called once the pages are laid out, so another process can draw
    them meanwhile. Only `data:` URLs and the font are opened: no network, and no other local file.
    """
    weasyprint = import_weasyprint()
    attachment = weasyprint.Attachment(
        file_obj=io.BytesIO(results_json.encode()),
        name="results.json",
        description="The results of this report",
        created=issued,
        modified=issued,
        relationship="Data",
    )
    files = {
        url: (FONT_FILES[weight].read_bytes(), "font/ttf") for weight, url in FONT_URLS.items()
    }
    for place, (width_in, height_in) in enumerate(page.chart_sizes_in):
        size_px = width_in * _PIXELS_PER_INCH, height_in * _PIXELS_PER_INCH
        frame = _FRAME.format(*size_px, f"{_DRAWING_SCHEME}{place}")
        files[CHART_URL.format(place)] = frame.encode(), "image/svg+xml"
    drawn = cache(svgs)
    source = weasyprint.HTML(string=page.html, url_fetcher=_fetcher(weasyprint, files, drawn))
    document = source.render()
    if _spills(document.pages):
        tighter = source.render(stylesheets=[weasyprint.CSS(string=_TIGHTER)])
        document = min(document, tighter, key=lambda each: len(each.pages))
    # Inside the fetcher, WeasyPrint would only log an error of drawing and leave the chart out.
    drawn()
    return bytes(document.write_pdf(attachments=[attachment]))


def _fetcher(
    weasyprint: Any, files: Mapping[str, tuple[bytes, str]], svgs: Callable[[], Sequence[str]]
) -> Any:
    """Return a URL fetcher for `data:` URLs, the drawings, and `files` with their media types."""

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in files:
                content, media_type = files[url]
            elif url.startswith(_DRAWING_SCHEME):
                content = svgs()[int(url.removeprefix(_DRAWING_SCHEME))].encode()
                media_type = "image/svg+xml"
            else:
                return super().fetch(url, headers)
            return weasyprint.urls.URLFetcherResponse(url, content, {"Content-Type": media_type})

    return Fetcher(allowed_protocols={"data"})


def _spills(pages: list[Any]) -> bool:
    """Return whether the last page has only a few lines, or the summary runs on to a second."""
    ends = [pages[-1].anchors.get("end"), *(page.anchors.get("summary-end") for page in pages[1:2])]
    return len(pages) > 1 and any(end and end[1] < _SPILL_SHARE * pages[0].height for end in ends)


def import_weasyprint() -> Any:
    """Import and return WeasyPrint, or say how to install Pango if that is missing."""
    try:
        # Without Pango the import prints advice to stdout, where JSON may be expected.
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        commands = (command for tool, command in _PANGO_COMMANDS.items() if shutil.which(tool))
        command = next(commands, "conda install -c conda-forge pango")
        raise WindyieldError(
            f"PDFs need the Pango library, which is missing. Install it with: {command}"
        ) from None
    return weasyprint
