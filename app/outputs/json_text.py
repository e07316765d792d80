"""Turns results into JSON."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any


def to_document(value: Any) -> Any:
    """Convert a result to plain lists and dictionaries.

    NaN becomes None, and fields with `repr=False` are left out.
    """
    if isinstance(value, Decimal):
        value = float(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value) if field.repr}
    if isinstance(value, Mapping):
        return {str(key): to_document(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_document(item) for item in value]
    if isinstance(value, date | datetime | time):
        return value.isoformat()
    # Frames, arrays and settings, without importing their libraries.
    for method in ("to_dicts", "to_list", "tolist", "model_dump"):
        if hasattr(value, method):
            return to_document(getattr(value, method)())
    return str(value)


def to_json(value: Any) -> str:
    """Return a result as indented JSON text."""
    return json.dumps(to_document(value), indent=2, allow_nan=False)
