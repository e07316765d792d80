"""Turns a filled page into a PDF."""

import io
import os
import shutil
from contextlib import redirect_stdout
from datetime import UTC, datetime
from typing import Any

from windyield.common.errors import WindyieldError
from windyield.reports.theme import FONT_FILES, FONT_URLS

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


def issue_time() -> datetime:
    """Now, unless SOURCE_DATE_EPOCH fixes it so that the same input gives the same bytes."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.now(UTC) if epoch is None else datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise WindyieldError(
            f"SOURCE_DATE_EPOCH is {epoch!r}. Set it to whole seconds since 1970, or unset it."
        ) from None


def to_pdf(page: str, results_json: str, issued: datetime) -> bytes:
    """Only `data:` URLs and the font are opened: no network, and no other local file."""
    weasyprint = _weasyprint()
    attachment = weasyprint.Attachment(
        file_obj=io.BytesIO(results_json.encode()),
        name="results.json",
        description="The results of this report",
        created=issued,
        modified=issued,
        relationship="Data",
    )
    source = weasyprint.HTML(string=page, url_fetcher=_fetcher(weasyprint))
    images: dict[str, Any] = {}
    document = source.render(cache=images)
    if _spills(document.pages):
        tighter = source.render(stylesheets=[weasyprint.CSS(string=_TIGHTER)], cache=images)
        document = min(document, tighter, key=lambda each: len(each.pages))
    return bytes(document.write_pdf(attachments=[attachment]))


def _fetcher(weasyprint: Any) -> Any:
    fonts = {url: FONT_FILES[weight] for weight, url in FONT_URLS.items()}

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return weasyprint.urls.URLFetcherResponse(url, fonts[url].read_bytes())
            return super().fetch(url, headers)

    return Fetcher(allowed_protocols={"data"})


def _spills(pages: list[Any]) -> bool:
    """Whether a few lines stand alone on the last page, or the summary runs on to a second."""
    ends = [pages[-1].anchors.get("end"), *(page.anchors.get("summary-end") for page in pages[1:2])]
    return len(pages) > 1 and any(end and end[1] < _SPILL_SHARE * pages[0].height for end in ends)


def _weasyprint() -> Any:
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
