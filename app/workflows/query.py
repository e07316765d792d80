"""The `sql` command: run a user's SQL, which may read anything and change nothing."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import duckdb

from windyield.common.errors import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.etl.warehouse.read_only import run_read_only
from windyield.workspace import File, Workspace

if TYPE_CHECKING:
    import polars as pl

T = TypeVar("T")


@dataclass(frozen=True)
class ViewDescription:
    """A view or table, as the shell lists it."""

    name: str
    comment: str
    columns: tuple[tuple[str, str, str], ...]  # name, type and comment


def sql(space: Workspace, query: str, output: File) -> "pl.DataFrame":
    """Run a script, and return its last result. It is also written to `output`, if given."""
    from windyield.outputs.tables import check_table_name, write_table

    check_table_name(output)
    with space.read() as db:
        frame = run_query(db, query, as_frame)
    write_table(frame, output)
    return frame


def run_query(db: Database, script: str, fetch: Callable[[duckdb.DuckDBPyRelation | None], T]) -> T:
    """Run a script, and return what `fetch` makes of its last statement's result, if it has one."""
    # DuckDB can miss Ctrl-C for as long as a query runs, so this thread stays free to notice it.
    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(lambda: fetch(_relation(db, script))).result()
        except KeyboardInterrupt:
            db.connection.interrupt()
            raise
        except duckdb.Error as error:
            raise WindyieldError(f"The query failed. {error}") from None


def _relation(db: Database, text: str) -> duckdb.DuckDBPyRelation | None:
    """Run a script, and return the last statement's result, with unique column names."""
    result = run_read_only(db, text)
    # A subquery renames repeated columns, which JSON keys and frames need.
    if result is not None and len(set(result.columns)) < len(result.columns):
        return result.query("result", "FROM result")
    return result


def as_frame(result: duckdb.DuckDBPyRelation | None) -> "pl.DataFrame":
    """Convert a query's result to a Polars frame."""
    import polars as pl

    if result is None:
        return pl.DataFrame()
    # Polars has no type for these, and would read a sum of integers as a decimal.
    casts = {"hugeint": "::BIGINT", "interval": "::VARCHAR"}
    if any(kind.id in casts for kind in result.types):
        names = [name.replace('"', '""') for name in result.columns]
        parts = zip(names, (casts.get(kind.id, "") for kind in result.types), strict=True)
        result = result.project(", ".join(f'"{name}"{cast} AS "{name}"' for name, cast in parts))
    return pl.DataFrame(result)


def describe_views(db: Database) -> list[ViewDescription]:
    """List the views and tables that a query can name without a schema, the user's included."""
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
