"""Runs a user's SQL, which may read anything and change nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import duckdb

from windyield.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database

_READS = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)


@contextmanager
def sql_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise WindyieldError(f"The query failed. {error}") from None


def _only_reads(statement: duckdb.Statement) -> bool:
    # A read-only connection still lets COPY, EXPORT and ATTACH write files, the warehouse too.
    words = [
        statement.query[start:].split(None, 1)[0].upper()
        for start, _ in duckdb.tokenize(statement.query)[:4]
    ]
    if statement.type == duckdb.StatementType.EXPLAIN:
        return not {"COPY", "EXPORT", "ATTACH", "INSTALL"} & set(words) and not words[1].startswith(
            "("
        )
    # The warehouse refuses CREATE itself. Temporary views, and the types that PIVOT makes, pass.
    return (
        statement.type in (duckdb.StatementType.SELECT, duckdb.StatementType.CREATE)
        and "SECRET" not in words
    )


def relation(db: Database, text: str) -> duckdb.DuckDBPyRelation | None:
    """Run a script's statements, and return the last one's result if it has any."""
    statements = db.connection.extract_statements(text)
    if not statements:
        raise UsageError("The query is empty.")
    for statement in statements:
        if not _only_reads(statement):
            raise WindyieldError(
                f"`sql` is read-only, and does not run {statement.type.name} statements. Use --output "
                "to write a result, and DuckDB itself to add tables or views of your own."
            )
    result: duckdb.DuckDBPyRelation | None = db.connection.sql(text)
    return result


def fetch(
    result: duckdb.DuckDBPyRelation, limit: int | None = None
) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Column names, made unique, and rows."""
    # Python needs pytz for DuckDB's zoned times. The session's zone is UTC, so nothing is lost.
    result = result.project(
        ", ".join(
            f'#{place}{"::TIMESTAMP" if "WITH TIME ZONE" in str(kind) and kind.id != "list" else ""} AS "{name}"'
            for place, (name, kind) in enumerate(
                zip(_unique(result.columns), result.types, strict=True), 1
            )
        )
    )
    return result.columns, result.fetchall() if limit is None else result.fetchmany(limit)


def _unique(names: list[str]) -> list[str]:
    seen: list[str] = []
    for name in names:
        while name in seen:
            name += "_"
        seen.append(name)
    return [name.replace('"', '""') for name in seen]
