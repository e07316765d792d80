"""The `windyield` command: registers the subcommands, and turns errors into exit codes."""

import logging
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from windyield.cli import (
    demo,
    fetch,
    ingest,
    mast,
    mcp,
    monthly,
    operating,
    owner,
    query,
    report,
    status,
    turbines,
)
from windyield.cli.printing import escape_controls, warn
from windyield.common import VERSION
from windyield.common.errors import UsageError, WindyieldError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    # Plain help starts in half the time, and keeps brackets such as [[source]] as they are.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for group in (
    demo,
    ingest,
    status,
    query,
    turbines,
    operating,
    mast,
    mcp,
    report,
    owner,
    monthly,
    fetch,
):
    app.add_typer(group.commands)
    for command in group.commands.registered_commands:
        # Without this, the list of commands cuts their descriptions short.
        command.short_help = command.callback.__doc__


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"windyield {VERSION}")
        raise typer.Exit


@app.callback()
def _choose_project(
    context: typer.Context,
    folder: Annotated[
        Path, typer.Option("-C", metavar="DIR", help="The project's folder.")
    ] = Path(),
    _version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Wind yield from turbine, mast and reanalysis files. Start with `windyield demo`."""
    context.obj = folder


class _WarningsToStderr(logging.Handler):
    """A log handler that prints each warning as plain text on stderr."""

    def emit(self, record: logging.LogRecord) -> None:
        print(escape_controls(record.getMessage()), file=sys.stderr)


def main() -> None:
    """Run the command line. The exit code is 2 for wrong usage, and 1 for any other error."""
    # The matrices are too small to gain from threads, and OpenBLAS's idle ones would take a core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    logging.getLogger("windyield").addHandler(_WarningsToStderr(logging.WARNING))
    for stream in (sys.stdout, sys.stderr):
        # A scheduler's locale may be ASCII, and a name with å must not end the job.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="windyield")
    except WindyieldError as error:
        warn(str(error), "Error")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except Exception as error:
        if os.environ.get("WINDYIELD_DEBUG"):
            raise
        warn(_unexpected_error_message(error), "Error")
        sys.exit(1)


def _unexpected_error_message(error: Exception) -> str:
    """Return the message for an error that is not a `WindyieldError`."""
    if isinstance(error, OSError):
        return f"{error.filename or 'A file'} could not be used: {error.strerror or error}."
    return (
        f"windyield met a fault of its own ({type(error).__name__}: {error}). "
        "Run it again with WINDYIELD_DEBUG=1 and report what that prints."
    )
