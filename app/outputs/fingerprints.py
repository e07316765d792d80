"""Fingerprints, by which windyield decides whether anything has to be stored or written again.

A result, a report and a whole run each have a fingerprint of what they were made from. They are out
of date when it differs from the one recorded.
"""

import hashlib
import json
from pathlib import Path

from windyield.common import VERSION
from windyield.outputs.json_text import to_json


def fingerprint(*parts: object) -> str:
    """Return a SHA-256 of these values and of windyield's version.

    Floats count to seven digits, because parallel sums differ in their last ones.
    """
    rounded = json.loads(to_json([VERSION, *parts]), parse_float=_significant)
    return hashlib.sha256(json.dumps(rounded).encode()).hexdigest()


def _significant(number: str) -> str:
    """Round a JSON number to seven significant digits and at most nine decimals."""
    return f"{round(float(number), 9) + 0.0:.7g}"


def file_hash(path: Path) -> str | None:
    """Return the SHA-256 of a file's content, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
