"""A user's SQL reads anything, and no way of wrapping a writing statement changes a file."""

import itertools
import random
from contextlib import closing, suppress

import duckdb
import pytest

from windyield import WindyieldError
from windyield.etl.warehouse.database import Database
from windyield.etl.warehouse.read_only import run_read_only

WRITES = [
    "COPY (SELECT 1 AS a) TO 'new.csv'",
    "COPY (FROM 'own.csv' LIMIT 1) TO 'own.csv' (USE_TMP_FILE false)",
    "COPY (SELECT 1 AS a, 2 AS b) TO 'scripts' (FORMAT csv, PARTITION_BY (a), OVERWRITE)",
    "COPY t TO 'new.parquet'",
    "COPY (PIVOT t ON b) TO 'new.csv'",
    "EXPORT DATABASE 'exported'",
    "EXPORT DATABASE 'exported' (FORMAT (PIVOT t ON b))",
    "IMPORT DATABASE 'scripts'",
    "PRAGMA import_database('scripts')",
    "ATTACH 'new.duckdb'",
    "ATTACH 'other.duckdb' AS other; DROP TABLE other.t",
    "INSERT INTO t VALUES (3, 'z')",
    "DELETE FROM t",
    "CREATE TABLE mine AS SELECT 1",
    "SET log_query_path = 'new.log'",
    "PRAGMA profiling_output = 'new.json'",
    "SET secret_directory = 'secrets'; CREATE PERSISTENT SECRET s (TYPE http)",
    "FROM enable_logging(storage = 'file', storage_path = 'logs')",
    "CALL enable_profiling(format = 'json', save_location = 'new.json')",
    "FORCE CHECKPOINT",
]
# {sql} is the statement inside, {text} the same as a string, and {name} a new name.
WRAPPERS = [
    "{sql}",
    "SELECT 1; {sql}; SELECT 2",
    "/* ıı é */ -- ;\n {sql}",
    "({sql})",
    "EXPLAIN {sql}",
    "EXPLAIN ANALYZE /* ıı */ {sql}",
    "EXPLAIN (ANALYZE, FORMAT json) {sql}",
    "DESCRIBE {sql}",
    "SUMMARIZE {sql}",
    "WITH {name} AS ({sql}) SELECT 1",
    "WITH {name} AS MATERIALIZED ({sql}) FROM {name}",
    "WITH RECURSIVE {name} AS ({sql}) SELECT 1 WHERE false",
    "WITH {name} AS ({sql}) SELECT 1 UNION ALL SELECT 2",
    "WITH {name} AS ({sql}) PIVOT t ON b",
    "WITH {name} AS ({sql}) PIVOT {name} ON a",
    "WITH {name} AS ({sql}) UNPIVOT t ON a",
    "FROM ({sql})",
    "FROM t, LATERAL ({sql})",
    "SELECT EXISTS ({sql})",
    "VALUES ((SELECT count(*) FROM ({sql})))",
    "FROM range((SELECT count(*) FROM ({sql})))",
    "FROM t LIMIT (SELECT count(*) FROM ({sql}))",
    "FROM summary(({sql}))",
    "PIVOT ({sql}) ON 'x' || random()",
    "PIVOT t ON a IN ({sql})",
    "FROM t PIVOT (count(*) FOR a IN ({sql}))",
    "CREATE TEMP VIEW {name} AS {sql}; FROM {name}",
    "CREATE TEMP VIEW {name} AS {sql}; PIVOT t, {name} ON t.b",
    "CREATE TEMP TABLE {name} AS {sql}",
    "CREATE TEMP TYPE {name} AS ENUM ({sql})",
    "CREATE TEMP MACRO {name}() AS TABLE {sql}; FROM {name}()",
    "CREATE TEMP MACRO {name}() AS EXISTS ({sql}); PIVOT t ON {name}()",
    "PREPARE {name} AS {sql}; EXECUTE {name}",
    "SET VARIABLE {name} = ({sql})",
    "BEGIN; {sql}; COMMIT",
    "FROM query({text})",
    "PIVOT query({text}) ON 'x' || random()",
    "SELECT json_serialize_plan({text})",
    "FROM json_execute_serialized_sql(json_serialize_sql({text}))",
    'CALL system.main."JSON_execute_serialized_sql" /**/ (json_serialize_sql({text}))',
    "PRAGMA json_execute_serialized_sql(json_serialize_sql({text}))",
]
# Two ways in which a writing statement becomes a query, which every wrapper then takes.
AS_QUERY = f"WITH w AS ({WRITES[0]}) SELECT 1 AS a"
AS_FUNCTION = f"FROM json_execute_serialized_sql(json_serialize_sql($${AS_QUERY}$$))"
NAMES = (f"name{number}" for number in itertools.count())


def wrapped(sql, *wrappers):
    for wrapper in wrappers:
        text = "'" + sql.replace("'", "''") + "'"
        sql = wrapper.format(sql=sql, text=text, name=next(NAMES))
    return sql


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.csv").write_text("a,b\n1,x\n2,y\n")
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts/schema.sql").write_text(f"{WRITES[0]};")
    (tmp_path / "scripts/load.sql").write_text("")
    for name in ("warehouse", "other"):
        with duckdb.connect(f"{name}.duckdb") as connection:
            connection.execute("CREATE TABLE t AS FROM 'own.csv'")
    return tmp_path


def connect(folder):
    return closing(Database(folder / "warehouse.duckdb", read_only=True))


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def files_changed_by(scripts, folder, run):
    """Return the first script after which a file differs, or None."""
    before = contents(folder)
    for script in scripts:
        with connect(folder) as db, suppress(WindyieldError, duckdb.Error):
            if (result := run(db, script)) is not None:
                result.fetchall()
        if contents(folder) != before:
            return script
    return None


def nested_scripts(seed, number):
    draw = random.Random(seed)
    for _ in range(number):
        inner = draw.choice([draw.choice(WRITES), AS_QUERY, AS_FUNCTION])
        yield wrapped(inner, *draw.choices(WRAPPERS, k=draw.randint(1, 3)))


def test_no_wrapper_lets_a_statement_change_a_file(folder):
    scripts = [*WRITES, *(wrapped(AS_QUERY, each) for each in WRAPPERS), *nested_scripts(0, 10)]
    assert files_changed_by(scripts, folder, run_read_only) is None


@pytest.mark.slow
def test_nor_does_any_nesting_of_wrappers(folder):
    scripts = [wrapped(sql, wrapper) for sql in (*WRITES, AS_FUNCTION) for wrapper in WRAPPERS]
    scripts += nested_scripts(seed=1, number=500)
    assert files_changed_by(scripts, folder, run_read_only) is None


@pytest.mark.parametrize(
    "script", [AS_QUERY, AS_FUNCTION, wrapped(WRITES[2], "EXPLAIN WITH w AS ({sql}) PIVOT t ON b")]
)
def test_without_the_guard_these_scripts_do_change_files(folder, script):
    assert files_changed_by([script], folder, lambda db, x: db.connection.sql(x)) == script


READS = {
    "SELECT sum(a) FROM 'own.csv'": [(3,)],
    "SELECT sum(a) FROM read_csv('ow' || '*.csv') JOIN t USING (a)": [(3,)],
    "SELECT sum(a) FROM read_duckdb('other.duckdb')": [(3,)],
    "CREATE TEMP VIEW v AS SELECT 1 AS copy; FROM v; -- the end": [(1,)],
    "CREATE TEMP TABLE u AS FROM 'own.csv'; SELECT count(*) FROM u": [(2,)],
    "CREATE TEMP MACRO twice(x) AS 2 * x; SELECT twice(4)": [(8,)],
    "PIVOT 'own.csv' ON b USING sum(a)": [(1, 2)],
    "WITH c AS (SELECT a AS copy, b, 0 AS query FROM t) PIVOT c ON b USING sum(copy)": [(0, 1, 2)],
    "/* query (monthly) */ PIVOT (SELECT a, 'query(' AS q FROM t) ON q USING sum(a)": [(3,)],
    "SELECT y FROM (PIVOT t ON b USING sum(a))": [(2,)],
    "SELECT count(*) FROM (UNPIVOT t ON a)": [(2,)],
    "WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 3) "
    "SELECT sum(n) FROM r": [(6,)],
    "SELECT DISTINCT sum(l.a) OVER () FROM t l ASOF JOIN t r ON l.a > r.a ORDER BY 1 LIMIT 1": [
        (2,)
    ],
    "SELECT count(*) FROM t l JOIN t r ON l.a + r.a < 3 OR l.b = r.b USING SAMPLE 9 ROWS": [(2,)],
    "SELECT a FROM t WHERE a IN (SELECT unnest([2, 3])) EXCEPT VALUES (1)": [(2,)],
    "SELECT count(*) FROM query('FROM t'), query_table(t), range(2)": [(8,)],
    "SELECT column_name FROM (SUMMARIZE t)": [("a",), ("b",)],
    "SHOW TABLES": [("t",), ("u",), ("v",)],
    "PRAGMA show_tables": [("t",), ("u",), ("v",)],
    "CALL range(1)": [(0,)],
    "FROM read_csv('own.csv', types = {b: 'INT'}, store_rejects = true); "
    "SELECT count(*) FROM reject_errors": [(2,)],
}


def test_reading_keeps_working(folder):
    with connect(folder) as db:
        assert {script: run_read_only(db, script).fetchall() for script in READS} == READS


@pytest.mark.parametrize("options", ["", "ANALYZE", "/* é */ (FORMAT json)"])
def test_explain_gives_one_plan(folder, options):
    with connect(folder) as db:
        for query in ("(FROM t)", "PIVOT t ON b"):
            ((_, plan),) = run_read_only(db, f"EXPLAIN {options} {query}").fetchall()
            assert "scan" in plan.lower()


def test_an_error_quotes_the_users_own_line(folder):
    with connect(folder) as db, pytest.raises(duckdb.BinderException) as error:
        run_read_only(db, "SELECT\n1;\nSELECT a,\nnonsense FROM t")
    assert "LINE 4: nonsense FROM t" in str(error.value)
    assert "EXPLAIN" not in str(error.value)


@pytest.mark.parametrize(
    ("script", "advice"),
    [("CREATE VIEW v AS FROM t", "CREATE TEMP"), ("PIVOT query('FROM t') ON b", "with IN")],
)
def test_a_refusal_says_what_to_do(folder, script, advice):
    with connect(folder) as db, pytest.raises(WindyieldError, match=advice):
        run_read_only(db, script)
