"""`sql`: runs a user's SQL, which may read anything and change nothing."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import duckdb
from duckdb import StatementType

from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.workspace import File, Workspace

if TYPE_CHECKING:
    import polars as pl

# The warehouse itself refuses CREATE, which leaves temporary views. PIVOT counts as MULTI.
_ALLOWED = ("EXPLAIN", "CREATE", "MULTI", "CALL", "PRAGMA")
# A read-only connection still lets these write files, the warehouse among them.
_WRITES_FILES = {b"COPY", b"EXPORT", b"IMPORT", b"ATTACH", b"INSTALL", b"SECRET"}


@dataclass(frozen=True)
class ViewDescription:
    name: str
    comment: str
    columns: tuple[tuple[str, str, str], ...]  # name, type and comment


def sql(space: Workspace, query: str, output: File) -> "pl.DataFrame":
    import polars as pl

    from windyield.outputs.tables import check_table_name, write_table

    check_table_name(output)
    with space.read() as db, sql_errors():
        result = relation(db, query)
        frame = pl.DataFrame() if result is None else as_frame(result)
    write_table(frame, output)
    return frame


@contextmanager
def sql_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise WindyieldError(f"The query failed. {error}") from None


def _only_reads(statement: duckdb.Statement) -> bool:
    if statement.type == StatementType.SELECT:
        return True
    text = statement.query.upper().encode()
    starts = [start for start, kind in duckdb.tokenize(statement.query) if kind.name == "keyword"]
    keywords = {re.split(rb"\W", text[start : start + 20])[0] for start in starts}
    return statement.type.name in _ALLOWED and not keywords & _WRITES_FILES


def relation(db: Database, text: str) -> duckdb.DuckDBPyRelation | None:
    """Run a script, and return the last statement's result if it has one."""
    statements = db.connection.extract_statements(text)
    if not statements:
        raise UsageError("The query is empty.")
    if not all(map(_only_reads, statements)):
        raise WindyieldError(
            "`sql` only reads, and this statement would change something. Use --output to write a "
            "result, and DuckDB itself to add tables or views of your own."
        )
    # A setting can name a file to write, and EXPLAIN ANALYZE or a function can change a setting.
    if not db.value("SELECT current_setting('lock_configuration')"):
        db.execute("SET lock_configuration = true")
    result: duckdb.DuckDBPyRelation | None = db.connection.sql(text)
    # A subquery renames repeated columns, which JSON keys and frames need.
    if result is not None and len(set(result.columns)) < len(result.columns):
        return result.query("result", "FROM result")
    return result


def as_frame(result: duckdb.DuckDBPyRelation) -> "pl.DataFrame":
    import polars as pl

    # Polars has no type for these, and would read a sum of integers as a decimal.
    casts = {"hugeint": "::BIGINT", "interval": "::VARCHAR"}
    if any(kind.id in casts for kind in result.types):
        names = [name.replace('"', '""') for name in result.columns]
        parts = zip(names, (casts.get(kind.id, "") for kind in result.types), strict=True)
        result = result.project(", ".join(f'"{name}"{cast} AS "{name}"' for name, cast in parts))
    return pl.DataFrame(result)


def describe_views(db: Database) -> list[ViewDescription]:
    """The views and tables that a query can name without a schema, the user's among them."""
    rows = db.rows(
        """WITH relations AS (
            SELECT view_oid AS table_oid, comment FROM duckdb_views()
            UNION ALL SELECT table_oid, comment FROM duckdb_tables()
        )
        SELECT table_name, coalesce(relations.comment, ''),
            list((column_name, data_type, coalesce(columns.comment, '')) ORDER BY column_index)
        FROM duckdb_columns() AS columns JOIN relations USING (table_oid)
        WHERE database_name = 'warehouse' AND schema_name = 'main'
        GROUP BY ALL ORDER BY table_name"""
    )
    return [ViewDescription(name, comment, tuple(columns)) for name, comment, columns in rows]
