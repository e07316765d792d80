"""The `demo` command, which writes a made-up project."""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from windyield.cli.options import JsonFlag, SeedOption
from windyield.cli.printing import escape_controls, print_line, print_outcome
from windyield.demo import SEED
from windyield.project import Project

if TYPE_CHECKING:
    from windyield.workflows.demo import DemoResult

commands = typer.Typer()
_NEXT_STEPS = ("status", "fleet", "aep 9001", "screen --top 5 --hub-height 100", "sql")


@commands.command()
def demo(
    context: typer.Context,
    folder: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="Default: that of -C, else ./demo.")
    ] = None,
    seed: SeedOption = SEED,
    as_json: JsonFlag = False,
) -> None:
    """Write a made-up Swedish project, load it, and write every kind of report."""
    base: Path = context.obj
    demo_folder = base / (folder or ("demo" if base == Path() else ""))

    def show(result: "DemoResult") -> None:
        print_line(
            f"Loaded {result.turbines} made-up turbines, a mast, reanalysis and an atlas. Reports:"
        )
        for path in result.reports:
            print_line(f"  {demo_folder / path.relative_to(result.folder)}")
        print_line("Next, try:")
        for step in _NEXT_STEPS:
            print_line(f"  windyield -C {shlex.quote(str(demo_folder))} {step}")

    result = Project(demo_folder).demo(
        seed=seed, progress=lambda step: print(f"{escape_controls(step)} ...", file=sys.stderr)
    )
    print_outcome(result, as_json, show)
