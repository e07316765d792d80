"""Reads the PDFs that tests write."""

import json

from pypdf import PdfReader


def pdf_pages(path):
    """Each page's text, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def pdf_text(path):
    return " ".join(pdf_pages(path))


def pdf_json(path):
    (attachment,) = PdfReader(path).attachment_list
    return json.loads(attachment.content)
