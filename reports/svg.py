"""Convert a chart to minimal SVG, since WeasyPrint is slow for each element and style."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, tostring

from defusedxml.ElementTree import fromstring
from matplotlib import rc_context
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

# Neither XML nor a reader can use these, and they can come with users' text.
CONTROL = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_SVG = "{http://www.w3.org/2000/svg}"
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))
_POINTS_PER_INCH = 72


def to_svg(figure: Figure) -> str:
    """Return a figure as SVG text, with no metadata and no control characters."""
    _lay_out(figure)
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata=_NO_METADATA)
    text = CONTROL.sub("", buffer.getvalue())
    root = fromstring(text[text.index("<svg") :])
    root[:] = list(_plain_children(root))
    return tostring(root, "unicode")


def _lay_out(figure: Figure) -> None:
    """Run the figure's layout now, which saves `savefig` from drawing it an extra time."""
    if engine := figure.get_layout_engine():
        FigureCanvasSVG(figure)
        figure.set_dpi(_POINTS_PER_INCH)
        engine.execute(figure)
        # Saving also draws twice for the placeholder that "none" would leave.
        with rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)


def _plain_children(parent: Element) -> Iterator[Element]:
    """Yield an element's children, with unstyled groups flattened and styles as attributes."""
    for child in parent:
        child[:] = list(_plain_children(child))
        if child.tag == f"{_SVG}g" and set(child.attrib) <= {"id"}:
            yield from child
            continue
        for declaration in filter(None, child.attrib.pop("style", "").split(";")):
            name, _, value = declaration.partition(":")
            child.set(name.strip(), value.strip())
        if child.get("transform", "").startswith("rotate(-0 "):
            del child.attrib["transform"]
        yield child
