"""Turns a filled page into a PDF."""

import io
import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from windyield.common.errors import WindyieldError
from windyield.reports.theme import FONT_FILES, FONT_URLS

CHART_URL = "chart:{}"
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
    """The HTML, and the width and height of each chart that it refers to."""

    html: str
    chart_sizes_in: Sequence[tuple[float, float]] = ()


class _Chart:
    """An image of WeasyPrint's that has its size while it is still being drawn."""

    svg: Any

    def __init__(self, width_in: float, height_in: float) -> None:
        self._size = width_in * _PIXELS_PER_INCH, height_in * _PIXELS_PER_INCH, width_in / height_in

    def get_intrinsic_size(self, *_: object) -> tuple[float, float, float]:
        return self._size

    def draw(self, *where: object) -> None:
        self.svg.draw(*where)


def issue_time() -> datetime:
    """Now, unless SOURCE_DATE_EPOCH fixes it so that the same input gives the same bytes."""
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
    """The charts' `svgs` are asked for once the pages are laid out.

    Only `data:` URLs and the font are opened: no network, and no other local file.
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
    fonts = {url: FONT_FILES[weight].read_bytes() for weight, url in FONT_URLS.items()}
    source = weasyprint.HTML(string=page.html, url_fetcher=_fetcher(weasyprint, fonts, "font/ttf"))
    charts = [_Chart(*size) for size in page.chart_sizes_in]
    images: dict[str, Any] = {CHART_URL.format(place): each for place, each in enumerate(charts)}
    document = source.render(cache=images)
    if _spills(document.pages):
        tighter = source.render(stylesheets=[weasyprint.CSS(string=_TIGHTER)], cache=images)
        document = min(document, tighter, key=lambda each: len(each.pages))
    for chart, image in zip(charts, _images(weasyprint, svgs(), document), strict=True):
        chart.svg = image
    return bytes(document.write_pdf(attachments=[attachment]))


def _images(weasyprint: Any, svgs: Sequence[str], document: Any) -> list[Any]:
    """Laying out a page of nothing but these leaves them in its cache, with the document's font."""
    files = {CHART_URL.format(place): svg.encode() for place, svg in enumerate(svgs)}
    gallery, cache = "".join(f'<img src="{url}">' for url in files), dict[str, Any]()
    source = weasyprint.HTML(
        string=gallery, url_fetcher=_fetcher(weasyprint, files, "image/svg+xml")
    )
    source.render(font_config=document.font_config, cache=cache)
    return [cache[url] for url in files]


def _fetcher(weasyprint: Any, files: Mapping[str, bytes], media_type: str) -> Any:
    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in files:
                return weasyprint.urls.URLFetcherResponse(
                    url, files[url], {"Content-Type": media_type}
                )
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols={"data"})


def _spills(pages: list[Any]) -> bool:
    """Whether a few lines stand alone on the last page, or the summary runs on to a second."""
    ends = [pages[-1].anchors.get("end"), *(page.anchors.get("summary-end") for page in pages[1:2])]
    return len(pages) > 1 and any(end and end[1] < _SPILL_SHARE * pages[0].height for end in ends)


def import_weasyprint() -> Any:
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
