"""Appended rows wait for the next statement, and still obey transactions."""

from contextlib import closing, suppress

import polars as pl
import pytest

from windyield.etl.warehouse.database import Database


@pytest.fixture
def db(tmp_path):
    with closing(Database(tmp_path / "w.duckdb", read_only=False)) as opened:
        opened.execute("CREATE TABLE t (n INTEGER NOT NULL)")
        yield opened


def append_next(db):
    db.append("t", pl.DataFrame({"n": [db.next_id("t", "n")]}))


@pytest.mark.parametrize("has_a_statement", [False, True])
def test_a_failed_transaction_drops_its_own_rows_alone(db, has_a_statement):
    with db.transaction():
        append_next(db)
    with suppress(KeyError), db.transaction():
        append_next(db)
        if has_a_statement:
            assert db.column("FROM t") == [1, 2]
        append_next(db)
        raise KeyError
    append_next(db)
    assert db.column("FROM t") == [1, 2]


def test_rows_that_cannot_be_stored_end_the_write(db):
    db.append("t", pl.DataFrame({"n": [None]}))
    with pytest.raises(OSError, match="could not be stored"), db.transaction():
        db.column("FROM t")
