"""Print the commands' output: JSON, tables, warnings and progress."""

import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from windyield.common.wording import energy, pct
from windyield.outputs.json_text import to_json

if TYPE_CHECKING:
    from windyield.analysis.site.uncertainty import Horizon

AnyResult = TypeVar("AnyResult")


_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def escape_controls(text: str) -> str:
    """Escape control characters, so that text from a file cannot control the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def print_line(text: str = "") -> None:
    """Print a line on stdout, with control characters escaped."""
    print(escape_controls(text))


def warn(text: str, label: str = "Warning") -> None:
    """Print a labelled line on stderr, after all that stdout has so far."""
    sys.stdout.flush()
    print(f"{label}: {escape_controls(text)}", file=sys.stderr)


def print_outcome(
    result: AnyResult, as_json: bool, show: Callable[[AnyResult], None], *written: Path | None
) -> None:
    """Print a result as JSON, or as text with the files written; then print its warnings."""
    if as_json:
        print(to_json(result))
    else:
        show(result)
        if any(written):
            print_line("".join(f"\nWrote {path}" for path in written if path))
    for warning in getattr(result, "warnings", ()):
        warn(str(warning))


def cell_text(value: object) -> str:
    """Format any value for a table cell. A missing value is blank."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:.6g}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, list | tuple):
        return ", ".join(map(cell_text, value))
    return escape_controls(value.isoformat() if isinstance(value, date) else str(value)).replace(
        "\n", " "
    )


def _is_number(value: object) -> bool:
    """Return whether a cell is a number, a formatted number or blank, and so is right-aligned."""
    if isinstance(value, str):
        return bool(re.fullmatch(r"[-+−±]?\d[\d,.]*%?|[-–]?", value))
    return value is None or (
        isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    )


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Print a table in aligned columns, with numbers to the right. No cell is cut short."""
    body = list(rows)
    texts = [[cell_text(value) for value in row] for row in (headers, *body)]
    widths = [max(len(row[column]) for row in texts) for column in range(len(headers))]
    aligns = [
        str.rjust if all(_is_number(row[column]) for row in body) else str.ljust
        for column in range(len(headers))
    ]
    texts.insert(1, ["-" * width for width in widths])
    if title:
        print_line(f"\n{title}")
    for row in texts:
        cells = (align(text, width) for align, text, width in zip(aligns, row, widths, strict=True))
        print("  ".join(cells).rstrip())


def print_pairs(pairs: Iterable[tuple[str, object]], title: str = "") -> None:
    """Print labels with their values. A pair whose value is None is left out."""
    shown = [(label, value) for label, value in pairs if value is not None]
    width = max((len(label) for label, _ in shown), default=0)
    if title:
        print_line(title)
    for label, value in shown:
        print_line(f"  {label.ljust(width)}  {cell_text(value)}")


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Show progress on stderr, and yield the function to call with (done, total).

    A terminal gets a bar, and a log gets a line after each quarter.
    """
    if not sys.stderr.isatty():
        quarters_logged = 0

        def log_quarter(done: int, total: int) -> None:
            nonlocal quarters_logged
            if total >= 8 and 4 * done // total > quarters_logged:
                quarters_logged = 4 * done // total
                print(f"{label}: {done:,} of {total:,}", file=sys.stderr)

        yield log_quarter
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def print_exceedance(horizons: Mapping[int, "Horizon"]) -> None:
    """Print the uncertainty, P50, P75, P90 and P99 for each number of years."""
    rows = (
        [
            years,
            pct(each.sigma_pct),
            *map(energy, (each.p50_kwh, each.p75_kwh, each.p90_kwh, each.p99_kwh)),
        ]
        for years, each in horizons.items()
    )
    print_table(
        ["Years", "Uncertainty", "P50", "P75", "P90", "P99"],
        rows,
        "Mean net energy a year, and its exceedance",
    )
