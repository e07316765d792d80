"""One module of charts for each report. Templates reach them as `charts.<module>.<function>`."""

from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    """Import a module of charts when a template first uses it."""
    if find_spec(f"{__name__}.{name}") is None:
        raise AttributeError(f"There are no charts called {name!r}")
    return import_module(f"{__name__}.{name}")
