"""The `sql` command: take a query from an argument, a file or standard input."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from windyield.cli.options import JsonFlag, project
from windyield.cli.printing import print_line
from windyield.common.errors import UsageError
from windyield.outputs.json_text import to_json
from windyield.workspace import Workspace

commands = typer.Typer()


@commands.command()
def sql(
    context: typer.Context,
    query: Annotated[
        str | None,
        typer.Argument(metavar="QUERY", help="SQL, a .sql file, or - for standard input."),
    ] = None,
    file: Annotated[
        Path | None, typer.Option("--file", "-f", metavar="FILE", help="Read the SQL from a file.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write .csv, .parquet or .xlsx."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run read-only SQL. With no query, open a shell."""
    from windyield.cli.shell import print_json, print_result, run_shell
    from windyield.workflows.query import run_query

    if query is None and file is None and sys.stdin.isatty():
        if output or as_json:
            raise UsageError("--output and --json need a query.")
        run_shell(Workspace(context.obj))
        return
    text = _query_text(query, file)
    if output:
        frame = project(context).sql(text, output=output)
        print_line(to_json(frame) if as_json else f"Wrote {len(frame):,} rows to {output}.")
        return
    # Rows are printed straight from DuckDB: importing Polars would double a small query's time.
    with Workspace(context.obj).read() as db:
        run_query(db, text, print_json if as_json else print_result)


def _query_text(query: str | None, file: Path | None) -> str:
    if query is not None and file is not None:
        raise UsageError("Give a query or --file, not both.")
    if (
        query
        and query.lower().endswith(".sql")
        and (" " not in query or Path(query[:4000]).is_file())
    ):
        file = Path(query)
    if file is None and query not in (None, "-"):
        return str(query)
    from windyield.etl.grid.decoding import decode

    if file:
        return decode(file.read_bytes(), file.name, None)
    return decode(sys.stdin.buffer.read(), "standard input", None)
