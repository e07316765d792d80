"""A connection to one warehouse file, with the few calls that the rest of the code needs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from windyield.common.remembering import Remembering

if TYPE_CHECKING:
    import polars as pl

# DuckDB 1.4 clients cannot open the default format.
STORAGE_VERSION = "v1.4.0"
_MOST_WAITING_ROWS = 1_000_000
# No result rests on a stored one.
_STORES_A_RESULT = re.compile(r"INSERT INTO store\.\w+_results\b")


def sql_text(text: object) -> str:
    """A string literal, for the few statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def now_utc() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


class _ArrowStream:
    """Shows DuckDB only a frame's stream, which it can read without pyarrow."""

    def __init__(self, frame: "pl.DataFrame") -> None:
        import polars as pl

        # DuckDB refuses a column that is all null and so has no type.
        self._frame = frame.cast({pl.Null: pl.String})

    def release(self) -> None:
        """A transaction holds what was registered in it until it ends. Let the data go now."""
        self._frame = self._frame.clear()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


class Database(Remembering):
    """Parameters are named: `$station_id` in the SQL, `station_id=` in the call.

    What it is asked to remember is kept until the data changes.
    """

    def __init__(self, path: Path, *, read_only: bool) -> None:
        super().__init__()
        # Attaching gives a fresh view of the file, where `connect` would reuse a cached one.
        self.connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self.discarded = False
        self._waiting: list[tuple[str, pl.DataFrame]] = []
        self._waiting_rows = 0
        # How many of those are from before a transaction that has not needed to begin yet.
        self._before_begin: int | None = None
        self._next_ids: dict[tuple[str, str], int] = {}
        mode = "READ_ONLY" if read_only else f"STORAGE_VERSION {sql_text(STORAGE_VERSION)}"
        try:
            self.execute(f"ATTACH {sql_text(path)} AS warehouse (TYPE duckdb, {mode})")
            self.execute("USE warehouse; SET TimeZone = 'UTC'; SET enable_progress_bar = false")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.connection.close()

    def discard(self) -> None:
        """Leave the warehouse as it was when this write ends."""
        self.discarded = True

    def _ready(self) -> duckdb.DuckDBPyConnection:
        """The connection, once it has all that was appended."""
        waiting, earlier = self._waiting, self._before_begin
        self._waiting, self._before_begin, self._next_ids = [], None, {}
        self._waiting_rows = 0
        if earlier is not None:
            self._write(waiting[:earlier])
            self.connection.execute("BEGIN")
        self._write(waiting[earlier:])
        return self.connection

    def _write(self, waiting: list[tuple[str, "pl.DataFrame"]]) -> None:
        for table in dict.fromkeys(name for name, _ in waiting):
            import polars as pl

            frames = [frame for name, frame in waiting if name == table]
            try:
                self.insert(table, pl.concat(frames, how="diagonal_relaxed"))
            except Exception as error:
                # They may be an earlier file's, so this must end the whole write.
                raise OSError(f"rows of {table} could not be stored: {error}") from error

    def append(self, table: str, frame: "pl.DataFrame") -> None:
        """Like `insert`, but it waits for the next statement, so many small files cost little."""
        self.forget()
        self._waiting.append((table, frame))
        for key in (key for key in self._next_ids if key[0] == table):
            self._next_ids[key] = max(self._next_ids[key], int(frame[key[1]].to_numpy().max()) + 1)
        self._waiting_rows += frame.height
        if self._waiting_rows > _MOST_WAITING_ROWS:
            self._ready()

    def execute(self, sql: str, /, **parameters: object) -> None:
        if not _STORES_A_RESULT.match(sql):
            self.forget()
        self._ready().execute(sql, parameters)

    def rows(self, sql: str, /, **parameters: object) -> list[tuple[Any, ...]]:
        return self._ready().execute(sql, parameters).fetchall()

    def records(self, sql: str, /, **parameters: object) -> list[dict[str, Any]]:
        """The rows as dictionaries."""
        cursor = self._ready().execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def column(self, sql: str, /, **parameters: object) -> list[Any]:
        return [row[0] for row in self.rows(sql, **parameters)]

    def value(self, sql: str, /, **parameters: object) -> Any:
        """The first value of the first row, or None."""
        return next(iter(self.column(sql, **parameters)), None)

    def arrays(self, sql: str, /, **parameters: object) -> dict[str, Any]:
        """The columns as NumPy arrays, for those who need no Polars."""
        return self._ready().execute(sql, parameters).fetchnumpy()

    def frame(self, sql: str, /, **parameters: object) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self._ready().sql(sql, params=parameters or None))

    @contextmanager
    def showing(self, name: str, frame: "pl.DataFrame") -> Iterator[None]:
        """Let queries read a frame as the table `name`."""
        stream = _ArrowStream(frame)
        self._ready().register(name, stream)
        yield
        stream.release()
        # Not in a `finally`: after a failed statement this would raise and hide the cause.
        self.connection.unregister(name)

    def insert(self, table: str, frame: "pl.DataFrame", /, **constants: object) -> None:
        """Append a frame by column name. Each constant fills a further column."""
        extra = "".join(f", ${name} AS {name}" for name in constants)
        with self.showing("incoming", frame):
            self.execute(f"INSERT INTO {table} BY NAME SELECT *{extra} FROM incoming", **constants)

    def insert_row(self, table: str, /, **values: object) -> None:
        marks = ", ".join(f"${name}" for name in values)
        self.execute(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({marks})", **values)

    def next_id(self, table: str, column: str) -> int:
        if (table, column) not in self._next_ids:
            known = self._next_ids
            found = int(self.value(f"SELECT coalesce(max({column}), 0) + 1 FROM {table}"))
            self._next_ids = known | {(table, column): found}
        return self._next_ids[table, column]

    @property
    def write_id(self) -> int:
        """The write that is under way."""
        return self.next_id("store.writes", "write_id") - 1

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """It begins with its first statement. One that only appends needs none."""
        self._before_begin = len(self._waiting)
        try:
            yield
        except BaseException:
            earlier, self._before_begin, self._next_ids = self._before_begin, None, {}
            del self._waiting[earlier or 0 :]
            self.forget()
            if earlier is None:
                # It never began if the rows before it could not be written.
                with suppress(duckdb.TransactionException):
                    self.connection.execute("ROLLBACK")
            raise
        has_begun, self._before_begin = self._before_begin is None, None
        if has_begun:
            self.connection.execute("COMMIT")
