"""The SQL shell, and the printing of query results."""

import sys
import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING

from windyield.cli.printing import print_line, print_table, warn
from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.inputs.names import require_known
from windyield.outputs.json_text import to_json
from windyield.workflows.query import describe_views, run_query
from windyield.workspace import Workspace

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

# A terminal shows only this many rows. A pipe or file gets every row.
SCREEN_ROWS = 100
HELP = """End a query with a semicolon. Tab completes names; the arrow keys recall earlier queries.
  .views       list the views
  .views NAME  list a view's columns
  .quit        leave (or Ctrl-D)"""
_KEYWORDS = (
    "SELECT FROM WHERE GROUP ORDER BY HAVING LIMIT JOIN USING DESC DISTINCT .views .help .quit"
)


def print_result(result: "DuckDBPyRelation | None") -> None:
    """Print a query's rows as a table, or its plan if it was an EXPLAIN."""
    if result is None:
        return
    if result.columns == ["explain_key", "explain_value"]:
        print_line("\n".join(plan for _, plan in result.fetchall()))
        return
    on_screen = sys.stdout.isatty()
    rows = (result.limit(SCREEN_ROWS + 1) if on_screen else result).fetchall()
    if on_screen and len(rows) > SCREEN_ROWS:
        print_table(result.columns, rows[:SCREEN_ROWS])
        print_line(f"These are the first {SCREEN_ROWS} rows. `windyield sql --output` writes all.")
    else:
        print_table(result.columns, rows)


def print_json(result: "DuckDBPyRelation | None") -> None:
    """Print a query's rows as a JSON list of objects."""
    columns, rows = ([], []) if result is None else (result.columns, result.fetchall())
    print(to_json([dict(zip(columns, row, strict=True)) for row in rows]))


def run_shell(space: Workspace) -> None:
    """Read and answer queries until the user quits."""
    with space.read() as db:
        _list_views(db, "")
        print_line(f"\n{HELP}")
        read_query = _prompt(space, db)
        opened_at = space.warehouse.stat().st_mtime_ns
        while (text := read_query()) not in (".quit", ".exit"):
            if space.warehouse.stat().st_mtime_ns != opened_at:
                warn("The warehouse has changed. This shell shows it as it was: start a new one.")
            try:
                _answer(db, text)
            except WindyieldError as error:
                warn(str(error), "Error")
            except KeyboardInterrupt:
                print_line("Stopped.")


def _answer(db: Database, text: str) -> None:
    command, _, name = text.rstrip(";").partition(" ")
    if command in (".views", ".tables"):
        _list_views(db, name.strip())
    elif command.startswith("."):
        print_line(HELP)
    elif text:
        run_query(db, text, print_result)


def _list_views(db: Database, name: str) -> None:
    views = {view.name: view for view in describe_views(db)}
    if name:
        require_known(name, views, "view", "")
        print_table(["Column", "Type", "Meaning"], views[name].columns, views[name].comment)
        return
    width = max(map(len, views)) + 2
    for view in views.values():
        print_line(
            textwrap.fill(view.name.ljust(width) + view.comment, 100, subsequent_indent=" " * width)
        )


def _prompt(space: Workspace, db: Database) -> Callable[[], str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import WordCompleter
    from prompt_toolkit.filters import Condition
    from prompt_toolkit.history import FileHistory

    views = describe_views(db)
    meanings = {name: comment for view in views for name, _, comment in view.columns}
    meanings |= {view.name: view.comment for view in views}
    words = [*sorted(meanings), *_KEYWORDS.split()]
    session: PromptSession[str] = PromptSession(
        "sql> ",
        history=FileHistory(space.path / ".sql_history"),
        completer=WordCompleter(words, ignore_case=True, meta_dict=meanings),
        complete_while_typing=False,
        multiline=Condition(lambda: not _is_whole(session.default_buffer.text.strip())),
        prompt_continuation=" ... ",
    )

    def read_query() -> str:
        try:
            return session.prompt().strip()
        except KeyboardInterrupt:
            return ""
        except EOFError:
            return ".quit"

    return read_query


def _is_whole(text: str) -> bool:
    return not text or text.startswith(".") or text.endswith(";")
