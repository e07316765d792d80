"""`sql`."""

import typer

from windyield.cli.common import JsonFlag, print_table, project
from windyield.documents import to_json

commands = typer.Typer()


@commands.command()
def sql(context: typer.Context, query: str, as_json: JsonFlag = False) -> None:
    """Run read-only SQL."""
    from windyield.studies.query import fetch, relation, sql_errors

    with project(context)._read() as db, sql_errors():
        names, rows = fetch(relation(db, query))
    if as_json:
        print(to_json([dict(zip(names, row, strict=True)) for row in rows]))
    else:
        print_table(names, rows)
