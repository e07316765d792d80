"""Reads the PDFs that tests write."""

import json
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from pypdf import PdfReader

from windyield.outputs.json_text import to_json


def pdf_pages(path):
    """Return each page's text, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def pdf_text(path):
    return " ".join(pdf_pages(path))


def pdf_json(path):
    (attachment,) = PdfReader(path).attachment_list
    return json.loads(attachment.content)


@contextmanager
def without_drawing():
    """For tests of what is written when: each PDF is only its result's JSON."""

    def publish(template, result, path, *_, **__):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(to_json(result), encoding="utf-8")

    with mock.patch("windyield.outputs.pdf.publish", publish):
        yield
