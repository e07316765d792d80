"""The `event_categories` tables of the project file, which map a log's words to IEC 61400-26."""

from difflib import get_close_matches
from typing import Annotated

from pydantic import AfterValidator

from windyield.common.event_categories import EVENT_CATEGORIES


def _checked_category(text: str) -> str:
    """Return a category's standard spelling, or raise `ValueError` with the nearest one."""
    name = " ".join(text.lower().replace("_", " ").replace("-", " ").split())
    if name in EVENT_CATEGORIES:
        return name
    close = get_close_matches(name, EVENT_CATEGORIES, 1)
    hint = f'write "{close[0]}"' if close else f"write one of {', '.join(EVENT_CATEGORIES)}"
    raise ValueError(f"this is no category of IEC 61400-26, so {hint}")


Category = Annotated[str, AfterValidator(_checked_category)]
# The keys are codes, messages or a vendor's categories, in which * stands for anything.
EventCategories = dict[str, Category]
