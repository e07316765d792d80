"""The base class that shows a result as text in a terminal, as tables in Jupyter, and as charts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from html import escape
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar

from windyield.common.wording import MISSING, count, energy, num, pct

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_LINES, _MAX_ROWS, _MAX_COLUMNS, _MAX_CHARACTERS = 12, 24, 12, 300
# These are shown as warnings, or are long lists of provenance.
_NOT_TABLES = ("warnings", "notes", "limitations", "inputs", "site")


class Result:
    """The base of the dataclasses that `Project` returns. They must pass `repr=False`."""

    # Set by the package, since charts lie in a layer above the results.
    draw: ClassVar[Callable[["Result"], dict[str, "Figure"]]]

    def figures(self) -> dict[str, "Figure"]:
        """Return the result's charts by name, as matplotlib figures. Some results have none."""
        return Result.draw(self)

    def __repr__(self) -> str:
        values = _values(self)
        scalars = [(name, _text(name, x)) for name, x in values.items() if _is_scalar(x)][
            :_MAX_LINES
        ]
        width = max((len(name) for name, _ in scalars), default=0)
        lines = [type(self).__name__, *(f"  {name.ljust(width)}  {text}" for name, text in scalars)]
        if more := [
            name for name, x in values.items() if name not in dict(scalars) and not _is_empty(x)
        ]:
            lines.append(f"  Also: {', '.join(more)}")
        if warnings := values.get("warnings"):
            lines.append(f"  {count(len(warnings), 'warning')}, first: {_text('', warnings[0])}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        values = _values(self)
        scalars = [[name, _text(name, x)] for name, x in values.items() if _is_scalar(x)]
        parts = [f"<p><b>{type(self).__name__}</b></p>", _table([], scalars)]
        parts += [f"<p>Warning: {escape(str(each))}</p>" for each in values.get("warnings", ())]
        for place, (name, table) in enumerate(_tables(values)):
            tag = "<details open>" if place == 0 else "<details>"
            parts.append(f"{tag}<summary>{name}</summary>{table}</details>")
        return "".join(parts)


def _values(record: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that are shown, by name."""
    return {each.name: getattr(record, each.name) for each in fields(record) if each.repr}


def _is_scalar(value: object) -> bool:
    """Return whether a value fits in one cell of a table."""
    return isinstance(value, str | int | float | date | PathLike) and value != ""


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str | tuple | list | dict) and not value)


def _text(name: str, value: object) -> str:
    """Format a value for display, in the unit that its name ends with."""
    if isinstance(value, float):
        if name.endswith("_kwh"):
            return energy(value)
        return (
            pct(value, 2)
            if name.endswith("_pct")
            else num(value)
            if abs(value) >= 1000
            else f"{value:.4g}".replace("nan", MISSING)
        )
    text = (
        "".join(each if each.isprintable() else " " for each in str(value))
        if _is_scalar(value)
        else ""
    )
    return text if len(text) <= _MAX_CHARACTERS else f"{text[:_MAX_CHARACTERS]}…"


def _table(headers: list[str], rows: list[list[str]]) -> str:
    """Return an HTML table of escaped cells."""

    def line(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line(headers, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"


def _tables(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the name and HTML table of each field that holds several values."""
    for name, value in values.items():
        if name in _NOT_TABLES or _is_empty(value) or _is_scalar(value):
            continue
        if hasattr(value, "columns"):
            yield name, value._repr_html_()
        elif is_dataclass(value):
            if rows := [[key, _text(key, x)] for key, x in _values(value).items() if _is_scalar(x)]:
                yield name, _table([], rows)
        elif isinstance(value, Mapping | tuple | list) and (table := _rows(name, value)):
            yield name, table


def _rows(name: str, items: Mapping[Any, Any] | tuple[Any, ...] | list[Any]) -> str:
    """Return an HTML table of the first items of a collection, or "" if none can be shown."""
    keyed = list(items.items() if isinstance(items, Mapping) else enumerate(items))
    rows = [_values(x) if is_dataclass(x) else {name: x} for _, x in keyed[:_MAX_ROWS]]
    scalars = [key for key in rows[0] if any(_is_scalar(row.get(key)) for row in rows)]
    # The columns that identify a row come first.
    columns = sorted(scalars, key=lambda key: not key.endswith(("_id", "month", "year")))[
        :_MAX_COLUMNS
    ]
    cells = [
        [str(key), *(_text(x, row.get(x)) for x in columns)]
        for (key, _), row in zip(keyed, rows, strict=False)
    ]
    more = f"<p>The first {_MAX_ROWS} of {len(keyed):,}.</p>" if len(keyed) > _MAX_ROWS else ""
    return _table(["", *columns], cells) + more if columns else ""
