"""The options that several commands share, and how they reach `Project`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from windyield.project import Project

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
FromOption = Annotated[
    str | None, typer.Option("--from", metavar="DATE", help="First year, month or day to use.")
]


ToOption = Annotated[
    str | None, typer.Option("--to", metavar="DATE", help="Last year, month or day to use, whole.")
]


PdfOption = Annotated[
    Path | None, typer.Option("--pdf", metavar="FILE", help="Write a PDF report.")
]


SeedOption = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, help="Seed of the random draws.")
]


def project(context: typer.Context) -> Project:
    """Return the project that -C names."""
    return Project(context.obj)


def option(metavar: str, text: str) -> Any:
    """Declare an option with a placeholder and a help text, and with no default shown."""
    return typer.Option(metavar=metavar, help=text, show_default=False)


def option_values(context: typer.Context, *excluded: str) -> dict[str, Any]:
    """Return the command's values as keyword arguments, without --json and those `excluded`."""
    return {
        name: value for name, value in context.params.items() if name not in ("as_json", *excluded)
    }
