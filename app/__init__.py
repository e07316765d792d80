"""Wind yield from turbine, mast and reanalysis files.

The public names are those below, and the result types in `windyield.results`.
Other modules inside the package may change in any release.
"""

import sys
from typing import TYPE_CHECKING

from windyield.common import VERSION as __version__
from windyield.common.errors import WindyieldError
from windyield.common.result import Result
from windyield.moved import MovedModules

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from windyield.project import Project

__all__ = ["Project", "WindyieldError", "__version__"]
sys.meta_path.append(MovedModules())


def _figures(result: Result) -> "dict[str, Figure]":
    from windyield.reports.figures import figures_of

    return figures_of(result)


Result.draw = _figures


def __getattr__(name: str) -> object:
    # Imported on first use, so that the lower layers can be imported without the app.
    if name == "Project":
        from windyield.project import Project

        return Project
    raise AttributeError(f"module 'windyield' has no attribute {name!r}")
