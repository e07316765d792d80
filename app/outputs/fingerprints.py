"""Tells whether a result, or what a report is made from, has changed."""

import hashlib
import json
from pathlib import Path

from windyield.common import VERSION
from windyield.outputs.json_text import to_json


def fingerprint(*parts: object) -> str:
    """Equal for equal parts in one version. Parallel sums differ in their last digits, which go."""
    rounded = json.loads(to_json([VERSION, *parts]), parse_float=_significant)
    return hashlib.sha256(json.dumps(rounded).encode()).hexdigest()


def _significant(number: str) -> str:
    return f"{round(float(number), 9) + 0.0:.7g}"


def file_hash(path: Path) -> str | None:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
