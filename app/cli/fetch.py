"""The `fetch` command, which downloads the project's remote sources."""

from typing import TYPE_CHECKING

import typer

from windyield.cli.options import JsonFlag, project
from windyield.cli.printing import print_line, print_outcome, print_table, warn

if TYPE_CHECKING:
    from windyield.workflows.fetch import FetchResult

commands = typer.Typer()


@commands.command()
def fetch(context: typer.Context, as_json: JsonFlag = False) -> None:
    """Download what is new from the remote sources of windyield.toml."""
    result = project(context).fetch(progress=lambda file: warn(file, "Fetched"))
    print_outcome(result, as_json, _show)
    for outcome in result.sources:
        if outcome.status == "failed":
            warn(str(outcome.message), "Error")
    raise typer.Exit(1 if result.failed else 0)


def _show(result: "FetchResult") -> None:
    """Print each source's status and its number of new files."""
    if not result.sources:
        print_line("Nothing to fetch: windyield.toml has no [[source]] with a url or a service.")
        return
    rows = [(outcome.source, outcome.status, len(outcome.files)) for outcome in result.sources]
    print_table(("Source", "Status", "New files"), rows)
    if any(outcome.files for outcome in result.sources):
        print_line("\n`windyield run` loads the new files.")
