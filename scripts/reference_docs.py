"""Writes the reference pages that follow from the code: views, commands and limitations."""

import re
import tempfile
from itertools import groupby
from pathlib import Path

import typer

from windyield.analysis.limitations import SEVERITY_NAMES, catalogue
from windyield.cli.main import app
from windyield.etl.warehouse.access import writing
from windyield.workflows.query import describe_views

DOCS = Path(__file__).parent.parent / "docs"
MARK = "<!-- `make docs` writes all below this line. -->\n"


def table(*rows):
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "".join(
        f"| {' | '.join(cell.replace('|', chr(92) + '|') for cell in line)} |\n" for line in lines
    )


def views():
    with tempfile.TemporaryDirectory() as folder, writing(Path(folder, "w.duckdb"), "docs") as db:
        described = describe_views(db)
        macros = db.rows(
            """SELECT function_name || '(' || array_to_string(parameters, ', ') || ')', comment
            FROM duckdb_functions()
            WHERE database_name = 'warehouse' AND schema_name = 'main' ORDER BY 1"""
        )
    sections = [
        f"## {view.name}\n\n{view.comment}\n\n"
        + table(
            ("Column", "Type", "Meaning"), *((f"`{name}`", *rest) for name, *rest in view.columns)
        )
        for view in described
    ]
    calls = ((f"`{call}`", comment) for call, comment in macros)
    return "\n".join([*sections, "## Macros\n\n" + table(("Macro", "Gives"), *calls)])


def commands():
    sections = []
    for name, command in typer.main.get_command(app).commands.items():
        context = typer.Context(command, info_name=name)
        rows = []
        for parameter in command.params:
            option, text = parameter.get_help_record(context)
            if parameter.param_type_name == "argument":
                option = option.partition(" ")[0].upper()
            text = re.sub(r"\s*\[required]|; x>=0", "", text).replace("  [", " [")
            if option != "--json":
                rows.append((f"`{option}`", text))
        options = "\n" + table(("Takes", "Meaning"), *rows) if rows else ""
        sections.append(f"### {name}\n\n{command.help}\n{options}")
    return "\n".join(sections)


def limitations():
    sections = []
    for subject, entries in groupby(catalogue().items(), lambda item: item[1].subject):
        rows = (
            (
                f"`{key.partition('/')[0]}`",
                ", ".join(SEVERITY_NAMES[each].lower() for each in sorted(entry.severity)),
                *(re.sub(r"\{(\w+)}", r"‹\1›", text) for text in (entry.finding, entry.remedy)),
            )
            for key, entry in entries
        )
        title = "SCADA" if subject == "scada" else subject.replace("_", " ").capitalize()
        sections.append(
            f"## {title}\n\n" + table(("Code", "Severity", "It says", "What to do"), *rows)
        )
    return "\n".join(sections)


def pages():
    """Each page's path, and the text that it should have."""
    for name, write in (
        ("views.md", views),
        ("commands.md", commands),
        ("limitations.md", limitations),
    ):
        opening = (DOCS / name).read_text(encoding="utf-8").partition(MARK)[0]
        yield DOCS / name, f"{opening}{MARK}\n{write()}"


if __name__ == "__main__":
    for path, text in pages():
        path.write_text(text, encoding="utf-8")
