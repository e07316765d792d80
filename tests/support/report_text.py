"""The text of a report without its PDF, which takes most of the time to write."""

import html
import re
from unittest import mock


def report_text(write, path):
    """Call `write(pdf=path)`, and return the text of the HTML that would become the PDF."""
    with mock.patch("windyield.outputs.pdf.to_pdf", lambda page, *_: page.html.encode()):
        write(pdf=path)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", path.read_text("utf-8"))).split())
