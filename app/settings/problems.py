"""Says in one sentence what is wrong with settings."""

from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError


def describe(error: ValidationError, model: type[BaseModel]) -> tuple[tuple[str | int, ...], str]:
    """The place and text of one problem. An unknown key comes first: it explains a missing one."""
    problem = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    place = problem["loc"]
    key = next((part for part in reversed(place) if isinstance(part, str)), "")
    if problem["type"] == "extra_forbidden":
        known = _keys_at(model, place[:-1])
        close = get_close_matches(key.lower().replace("-", "_"), known, n=1, cutoff=0.5)
        hint = f"Did you mean {close[0]}?" if close else f"The keys here are {', '.join(known)}."
        return place, f"unknown key {key}. {hint}"
    if problem["type"] == "missing":
        return place, f"{key} is missing. Add it."
    text = problem["msg"].removeprefix("Value error, ").rstrip(".")
    text = text[0].lower() + text[1:]
    if isinstance(problem["input"], dict):
        return place, f"{text}."
    return place, f"{key} is {problem['input']!r}: {text}."


def _keys_at(model: type[BaseModel], place: tuple[str | int, ...]) -> list[str]:
    parts = iter(place)
    for part in parts:
        annotation = model.model_fields[str(part)].annotation
        model = _model_in(annotation) or model
        if getattr(annotation, "__origin__", None) in (dict, list, tuple):
            next(parts, None)
    return list(model.model_fields)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
