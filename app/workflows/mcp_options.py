"""The checks of the options that `mcp`, `backtest` and `network` share."""

from collections.abc import Iterator
from contextlib import contextmanager

from windyield.analysis.error_studies.splits import SPLITS
from windyield.analysis.error_studies.trials import ShortRecordError, StudyPlan
from windyield.analysis.mcp.campaigns import MAX_SECTORS, FitOptions
from windyield.analysis.mcp.registry import Method
from windyield.common.errors import UsageError, WindyieldError


def checked_fit_options(sectors: int, order: int = 1) -> FitOptions:
    """Check --sectors and --order."""
    if not 1 <= sectors <= MAX_SECTORS:
        raise UsageError(f"--sectors is {sectors}; give 1 to {MAX_SECTORS}.")
    if order not in (1, 2):
        raise UsageError(f"--order is {order}; give 1 or 2.")
    return FitOptions(sectors, order)


def checked_plan(
    methods: tuple[Method, ...], months: int, split: str, sectors: int, seed: int
) -> StudyPlan:
    """Check --months, --split and --sectors of an error study."""
    options = checked_fit_options(sectors)
    if months < 1:
        raise UsageError(f"--months is {months}; give 1 or more.")
    if split not in SPLITS:
        raise UsageError(f"--split is {split!r}; give one of {', '.join(SPLITS)}.")
    return StudyPlan(methods, months, split, options, seed)


@contextmanager
def advice_on_short_record(advice: str) -> Iterator[None]:
    """Add a command's own advice to the error that a record is too short for its campaigns."""
    try:
        yield
    except ShortRecordError as error:
        raise WindyieldError(f"{error} {advice}") from error
