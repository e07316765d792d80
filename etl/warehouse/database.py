"""A connection to one warehouse file, with the few calls that the rest of the code needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

if TYPE_CHECKING:
    import polars as pl

# DuckDB 1.4 clients cannot open the default format.
STORAGE_VERSION = "v1.4.0"
_MAX_BUFFERED_ROWS = 1_000_000


def sql_text(text: object) -> str:
    """Return a SQL string literal, for the few statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def now_utc() -> datetime:
    """Return the time in UTC to the second, without a zone, as the warehouse stores it."""
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


class _ArrowStream:
    """A frame that offers only its Arrow stream, which DuckDB can read without pyarrow."""

    def __init__(self, frame: "pl.DataFrame") -> None:
        import polars as pl

        # DuckDB refuses a column that is all null and so has no type.
        self._frame = frame.cast({pl.Null: pl.String})

    def release(self) -> None:
        """Free the data, which a transaction would otherwise hold until it ends."""
        self._frame = self._frame.clear()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


class Database:
    """A connection to one warehouse file.

    Parameters are named: `$station_id` in the SQL, `station_id=` in the call.
    """

    def __init__(self, path: Path, *, read_only: bool) -> None:
        # Attaching gives a fresh view of the file, where `connect` would reuse a cached one.
        self.connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self.discarded = False
        # Whether this is a copy that was brought up from an earlier version.
        self.was_upgraded = False
        self._buffer: list[tuple[str, pl.DataFrame]] = []
        self._buffered_rows = 0
        # While BEGIN is deferred: how many of the buffered frames are from before the transaction.
        self._begin_at: int | None = None
        self._has_begun = False
        self._next_ids: dict[tuple[str, str], int] = {}
        mode = "READ_ONLY" if read_only else f"STORAGE_VERSION {sql_text(STORAGE_VERSION)}"
        try:
            self.execute(f"ATTACH {sql_text(path)} AS warehouse (TYPE duckdb, {mode})")
            self.execute("USE warehouse; SET TimeZone = 'UTC'; SET enable_progress_bar = false")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Close the connection. Rows that are still buffered are not stored."""
        self.connection.close()

    def discard(self) -> None:
        """Leave the warehouse as it was when this write ends."""
        self.discarded = True

    def _flushed(self) -> duckdb.DuckDBPyConnection:
        """Insert the buffered rows, begin a deferred transaction, and return the connection."""
        buffered, begin_at = self._buffer, self._begin_at
        self._buffer, self._begin_at, self._next_ids = [], None, {}
        self._buffered_rows = 0
        if begin_at is not None:
            self._insert_buffered(buffered[:begin_at])
            self.connection.execute("BEGIN")
            self._has_begun = True
        self._insert_buffered(buffered[begin_at:])
        return self.connection

    def _insert_buffered(self, buffered: list[tuple[str, "pl.DataFrame"]]) -> None:
        """Insert these frames, with one statement for each table."""
        for table in dict.fromkeys(name for name, _ in buffered):
            import polars as pl

            frames = [frame for name, frame in buffered if name == table]
            try:
                self.insert(table, pl.concat(frames, how="diagonal_relaxed"))
            except Exception as error:
                # The rows may be an earlier file's, so this must end the whole write.
                raise OSError(f"rows of {table} could not be stored: {error}") from error

    def append(self, table: str, frame: "pl.DataFrame") -> None:
        """Buffer a frame for a table, to be inserted just before the next statement.

        A statement costs far more than a few rows do, so many small files are inserted together.
        """
        self._buffer.append((table, frame))
        for key in (key for key in self._next_ids if key[0] == table):
            self._next_ids[key] = max(self._next_ids[key], int(frame[key[1]].to_numpy().max()) + 1)
        self._buffered_rows += frame.height
        if self._buffered_rows > _MAX_BUFFERED_ROWS:
            self._flushed()

    def execute(self, sql: str, /, **parameters: object) -> None:
        """Run a statement that returns nothing."""
        self._flushed().execute(sql, parameters)

    def rows(self, sql: str, /, **parameters: object) -> list[tuple[Any, ...]]:
        """Return a query's rows as tuples."""
        return self._flushed().execute(sql, parameters).fetchall()

    def records(self, sql: str, /, **parameters: object) -> list[dict[str, Any]]:
        """Return a query's rows as dictionaries."""
        cursor = self._flushed().execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def column(self, sql: str, /, **parameters: object) -> list[Any]:
        """Return a query's first column."""
        return [row[0] for row in self.rows(sql, **parameters)]

    def value(self, sql: str, /, **parameters: object) -> Any:
        """Return the first value of a query's first row, or None if it has no rows."""
        return next(iter(self.column(sql, **parameters)), None)

    def arrays(self, sql: str, /, **parameters: object) -> dict[str, Any]:
        """Return a query's columns as NumPy arrays, without importing Polars."""
        return self._flushed().execute(sql, parameters).fetchnumpy()

    def frame(self, sql: str, /, **parameters: object) -> "pl.DataFrame":
        """Return a query's rows as a Polars frame."""
        import polars as pl

        return pl.DataFrame(self._flushed().sql(sql, params=parameters or None))

    @contextmanager
    def showing(self, name: str, frame: "pl.DataFrame") -> Iterator[None]:
        """Let queries read a frame as the table `name`."""
        stream = _ArrowStream(frame)
        self._flushed().register(name, stream)
        yield
        stream.release()
        # Not in a `finally`: after a failed statement this would raise and hide the cause.
        self.connection.unregister(name)

    def insert(self, table: str, frame: "pl.DataFrame", /, **constants: object) -> None:
        """Insert a frame by column name. Each constant fills a further column."""
        extra = "".join(f", ${name} AS {name}" for name in constants)
        with self.showing("incoming", frame):
            self.execute(f"INSERT INTO {table} BY NAME SELECT *{extra} FROM incoming", **constants)

    def insert_row(self, table: str, /, **values: object) -> None:
        """Insert one row, given by column name."""
        placeholders = ", ".join(f"${name}" for name in values)
        self.execute(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({placeholders})", **values)

    def next_id(self, table: str, column: str) -> int:
        """Return one more than the highest id in a column, buffered rows included."""
        if (table, column) not in self._next_ids:
            known = self._next_ids
            found = int(self.value(f"SELECT coalesce(max({column}), 0) + 1 FROM {table}"))
            self._next_ids = known | {(table, column): found}
        return self._next_ids[table, column]

    @property
    def write_id(self) -> int:
        """The id of the write that is under way."""
        return self.next_id("store.writes", "write_id") - 1

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Keep all the changes of the block, or none if it raises.

        BEGIN is deferred to the first statement. A block that only appends never sends one, so its
        rows stay in the buffer with those of other files.
        """
        self._begin_at = len(self._buffer)
        try:
            yield
        except BaseException:
            del self._buffer[self._begin_at or 0 :]
            self._next_ids = {}
            self._end_transaction("ROLLBACK")
            raise
        self._end_transaction("COMMIT")

    def _end_transaction(self, statement: str) -> None:
        has_begun, self._has_begun, self._begin_at = self._has_begun, False, None
        if has_begun:
            self.connection.execute(statement)
