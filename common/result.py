"""How a result shows itself: a short summary in a terminal, tables in Jupyter, and its charts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from html import escape
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar

from windyield.common.wording import MISSING, count, energy, num, pct

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES, _MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 12, 24, 12, 300
# These are told as warnings, or are long and belong to the provenance.
_NOT_TABLES = ("warnings", "notes", "limitations", "inputs", "site")


class Result:
    """The base of the dataclasses that `Project` returns. They must pass `repr=False`."""

    # Set by the package, since charts lie in a layer above the results.
    draw: ClassVar[Callable[["Result"], dict[str, "Figure"]]]

    def figures(self) -> dict[str, "Figure"]:
        """Its charts by name, as matplotlib figures. Empty for a result that has none."""
        return Result.draw(self)

    def __repr__(self) -> str:
        values = _values(self)
        single = [(name, _text(name, x)) for name, x in values.items() if _is_single(x)][
            :_MOST_LINES
        ]
        width = max((len(name) for name, _ in single), default=0)
        lines = [type(self).__name__, *(f"  {name.ljust(width)}  {text}" for name, text in single)]
        if more := [
            name for name, x in values.items() if name not in dict(single) and not _is_empty(x)
        ]:
            lines.append(f"  Also: {', '.join(more)}")
        if warnings := values.get("warnings"):
            lines.append(f"  {count(len(warnings), 'warning')}, first: {_text('', warnings[0])}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        values = _values(self)
        single = [[name, _text(name, x)] for name, x in values.items() if _is_single(x)]
        parts = [f"<p><b>{type(self).__name__}</b></p>", _table([], single)]
        parts += [f"<p>Warning: {escape(str(each))}</p>" for each in values.get("warnings", ())]
        for place, (name, table) in enumerate(_tables(values)):
            parts.append(
                f"<details{' open' * (place == 0)}><summary>{name}</summary>{table}</details>"
            )
        return "".join(parts)


def _values(record: Any) -> dict[str, Any]:
    return {each.name: getattr(record, each.name) for each in fields(record) if each.repr}


def _is_single(value: object) -> bool:
    return isinstance(value, str | int | float | date | PathLike) and value != ""


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str | tuple | list | dict) and not value)


def _text(name: str, value: object) -> str:
    """The name carries the unit."""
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
        if _is_single(value)
        else ""
    )
    return text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…"


def _table(headers: list[str], rows: list[list[str]]) -> str:
    def line(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line(headers, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"


def _tables(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in values.items():
        if name in _NOT_TABLES or _is_empty(value) or _is_single(value):
            continue
        if hasattr(value, "columns"):
            yield name, value._repr_html_()
        elif is_dataclass(value):
            if rows := [[key, _text(key, x)] for key, x in _values(value).items() if _is_single(x)]:
                yield name, _table([], rows)
        elif isinstance(value, Mapping | tuple | list) and (table := _rows(name, value)):
            yield name, table


def _rows(name: str, items: Mapping[Any, Any] | tuple[Any, ...] | list[Any]) -> str:
    keyed = list(items.items() if isinstance(items, Mapping) else enumerate(items))
    rows = [_values(x) if is_dataclass(x) else {name: x} for _, x in keyed[:_MOST_ROWS]]
    single = [key for key in rows[0] if any(_is_single(row.get(key)) for row in rows)]
    # A row is known by its id, wherever that stands.
    columns = sorted(single, key=lambda key: not key.endswith(("_id", "month", "year")))[
        :_MOST_COLUMNS
    ]
    cells = [
        [str(key), *(_text(x, row.get(x)) for x in columns)]
        for (key, _), row in zip(keyed, rows, strict=False)
    ]
    more = f"<p>The first {_MOST_ROWS} of {len(keyed):,}.</p>" * (len(keyed) > _MOST_ROWS)
    return _table(["", *columns], cells) + more if columns else ""
