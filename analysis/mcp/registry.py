"""The methods by name. A line here puts one in `mcp`, the back-tests and the reports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from windyield.analysis.mcp.campaigns import Campaigns
from windyield.analysis.mcp.methods import (
    auto,
    linear,
    matrix,
    multi,
    orthogonal,
    ratio,
    rolling,
    speedsort,
    variance_ratio,
    weibull,
    wind_index,
)
from windyield.analysis.mcp.prediction import Prediction
from windyield.common.errors import UsageError

Quantity = Literal["speed", "energy"]


@dataclass(frozen=True)
class Method:
    """An MCP method, and how its result is to be read."""

    name: str
    predict: Callable[[Campaigns], Prediction]
    summary: str
    # Whether it takes all the references, and not only the best.
    joint: bool = False
    # What its result, uncertainty and errors are in.
    quantity: Quantity = "speed"
    # Whether its veer depends on the speed as well as the sector.
    veer_by_speed: bool = False


METHODS = {
    method.name: method
    for method in (
        Method("ratio", ratio.predict, "Ratio of mean speeds"),
        Method("linear", linear.predict, "Least squares"),
        Method("rolling", rolling.predict, "Least squares in 360 overlapping windows"),
        Method("weibull", weibull.predict, "Scaled Weibull parameters"),
        Method("wind-index", wind_index.predict, "Ratio of mean energies", quantity="energy"),
        Method("variance-ratio", variance_ratio.predict, "Line that keeps the spread"),
        Method("orthogonal", orthogonal.predict, "Total least squares"),
        Method("speedsort", speedsort.predict, "Line through the sorted speeds"),
        Method("matrix", matrix.predict, "Speed-up by speed and sector", veer_by_speed=True),
        Method("multi", multi.predict, "Ridge regression on all references", joint=True),
        Method("auto", auto.predict, "Weighted references with shrunken terms", joint=True),
    )
}


def methods_named(names: Sequence[str]) -> list[Method]:
    """Look up methods by name, each once. No names means every method."""
    for name in names:
        if name not in METHODS:
            raise UsageError(f"There is no method {name!r}. Choose from {', '.join(METHODS)}.")
    return [METHODS[name] for name in dict.fromkeys(names or METHODS)]
