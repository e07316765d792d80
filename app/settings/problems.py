"""Turn a validation error of the settings into one sentence for the user."""

from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError


def describe_problem(
    error: ValidationError, model: type[BaseModel]
) -> tuple[tuple[str | int, ...], str]:
    """Return the location and the description of one problem in a validation error.

    An unknown key is reported first, since a misspelling also explains a missing key.
    """
    problem = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    location = problem["loc"]
    key = next((part for part in reversed(location) if isinstance(part, str)), "")
    if problem["type"] == "extra_forbidden":
        known = _keys_at(model, location[:-1])
        close = get_close_matches(key.lower().replace("-", "_"), known, n=1, cutoff=0.5)
        hint = f"Did you mean {close[0]}?" if close else f"The keys here are {', '.join(known)}."
        return location, f"unknown key {key}. {hint}"
    if problem["type"] == "missing":
        return location, f"{key} is missing. Add it."
    text = problem["msg"].removeprefix("Value error, ").rstrip(".")
    text = text[0].lower() + text[1:]
    if isinstance(problem["input"], dict):
        return location, f"{text}."
    return location, f"{key} is {problem['input']!r}: {text}."


def _keys_at(model: type[BaseModel], location: tuple[str | int, ...]) -> list[str]:
    """Return the keys that are allowed in the table at a location."""
    parts = iter(location)
    for part in parts:
        annotation = model.model_fields[str(part)].annotation
        model = _model_in(annotation) or model
        if getattr(annotation, "__origin__", None) in (dict, list, tuple):
            next(parts, None)
    return list(model.model_fields)


def _model_in(annotation: Any) -> type[BaseModel] | None:
    """Return the model inside a type such as `dict[str, Model]`, if there is one."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
