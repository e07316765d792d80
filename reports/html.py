"""Fills a report's Jinja templates, and draws its charts."""

import base64
import inspect
import io
import re
import traceback
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
from defusedxml import ElementTree
from markupsafe import Markup
from matplotlib.figure import Figure
from PIL import Image

from windyield import templates
from windyield.common import wording
from windyield.common.errors import InputError
from windyield.reports import charts
from windyield.reports.filters import fraction_pct, minutes, thousands
from windyield.reports.loading_notes import notes_by_files
from windyield.reports.pdf import CHART_URL, Page
from windyield.reports.style import chart_style
from windyield.reports.svg import CONTROL, to_svg
from windyield.reports.theme import FONT_URLS, Theme

# Users' text is escaped by now, so every such tag is the templates' own.
_HEADING = re.compile(r"<h2>(.*?)</h2>", re.S)
_QUANTITY = re.compile(
    r"(?:\b[Akr] = )?−?\d[\d.,]* (?:m/s|(?:kWh|W)/m²|kg/m³|[GMk]Wh?|k?m)(?!\w)"
    rf"|\b(?:\d\d? )?(?:{'|'.join(wording.MONTHS)}) \d{{4}}\b|\b\d{{4}}–\d{{4}}\b"
)


def fill(template: str, theme: Theme, context: Mapping[str, Any]) -> tuple[Page, list[Figure]]:
    """Fill a template, and return the HTML page and the figures that it refers to.

    The page refers to nothing else but the font.
    """
    environment, figures = _environment(theme), list[Figure]()

    def chart_url(figure: Figure) -> str:
        figures.append(figure)
        return CHART_URL.format(len(figures) - 1)

    environment.filters["chart_url"] = chart_url
    try:
        with chart_style(theme.deep):
            environment.globals["ui"] = environment.get_template("partials/ui.html").module
            page = environment.get_template(template).render(context)
    except Exception as error:
        if located := _error_in_user_template(error, theme.templates):
            raise located from error
        raise
    sizes_in = [(each.get_figwidth(), each.get_figheight()) for each in figures]
    return Page(CONTROL.sub("", page), sizes_in), figures


def draw(figures: Sequence[Figure], theme: Theme) -> list[str]:
    """Draw each figure as SVG, in the theme's style."""
    with chart_style(theme.deep):
        return [to_svg(figure) for figure in figures]


def _environment(theme: Theme) -> jinja2.Environment:
    """Return a Jinja environment in which a project's templates override windyield's."""
    ours = jinja2.FileSystemLoader(Path(templates.__file__).parent)
    theirs = [jinja2.FileSystemLoader(theme.templates)] if theme.templates else []
    environment = jinja2.Environment(
        # The prefix lets a project's template extend the one that it replaces.
        loader=jinja2.ChoiceLoader([*theirs, ours, jinja2.PrefixLoader({"windyield": ours})]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= dict(inspect.getmembers(wording, inspect.isfunction))
    environment.filters |= {
        "headings": _headings,
        "anchored": _anchored,
        "units_kept": _units_kept,
        "notes_by_files": notes_by_files,
        "fraction_pct": fraction_pct,
        "minutes": minutes,
        "thousands": thousands,
    }
    environment.globals |= {
        "charts": charts,
        "look": theme,
        "logo_url": _logo_url(theme.logo) if theme.logo else None,
        "font_urls": FONT_URLS,
    }
    return environment


def _error_in_user_template(error: Exception, folder: Path | None) -> InputError | None:
    """Return the error with its line in a project's template, if it arose in one."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if folder and Path(frame.filename).is_relative_to(folder):
            problem = f"the template cannot be filled ({type(error).__name__}: {error})"
            remedy = "Correct it, or remove it to use windyield's own."
            return InputError(frame.filename, problem, remedy, line=frame.lineno)
    return None


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _logo_url(path: Path) -> str:
    """Return the logo as a `data:` URL, once it is known to be an image.

    WeasyPrint would silently leave out a logo that it cannot read.
    """
    try:
        content = path.read_bytes()
        if path.suffix.lower() == ".svg":
            ElementTree.fromstring(content)
            return _data_url("image/svg+xml", content)
        with Image.open(io.BytesIO(content)) as image:
            image.load()
            return _data_url(image.get_format_mimetype() or "image/png", content)
    except (OSError, ValueError, SyntaxError):
        problem = "the logo is no image" if path.exists() else "the logo is missing"
        remedy = "Set logo in [report] to a PNG, JPEG or SVG file."
        raise InputError(str(path), problem, remedy) from None


def _headings(body: str) -> list[Markup]:
    """Return the section headings of a report's body, for its table of contents."""
    return [Markup(heading) for heading in _HEADING.findall(body)]


def _anchored(body: str) -> Markup:
    """Give each section heading an id that the table of contents can link to."""
    numbers = iter(range(1, len(body)))
    return Markup(_HEADING.sub(lambda h: f'<h2 id="section-{next(numbers)}">{h[1]}</h2>', body))


def _units_kept(body: str) -> Markup:
    """Prevent line breaks between a number and its unit, within a unit, and within a date."""
    return Markup(_QUANTITY.sub(r"<nobr>\g<0></nobr>", str(body)))
