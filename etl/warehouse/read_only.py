"""Run a user's SQL so that it can read anything and change no file.

A read-only connection still lets a statement write files, and DuckDB has no setting that forbids
only that. So DuckDB binds each statement first, and it runs only if its plan holds nothing but
operators and table functions that are known to read. Whatever a later DuckDB adds is refused.
"""

import json
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import duckdb

from windyield.common.errors import UsageError, WindyieldError
from windyield.etl.warehouse.database import Database

# What CREATE makes lasts as long as the connection, since the warehouse itself is read-only.
_READING_OPERATORS = """
    AGGREGATE ANY_JOIN ASOF_JOIN CHUNK_GET COMPARISON_JOIN CROSS_PRODUCT CTE CTE_SCAN DELIM_GET
    DELIM_JOIN DEPENDENT_JOIN DISTINCT DUMMY_SCAN EMPTY_RESULT EXCEPT EXPRESSION_GET FILTER
    INTERSECT JOIN LIMIT ORDER_BY PIVOT POSITIONAL_JOIN PROJECTION REC_CTE SAMPLE SECURE_VIEW
    SEQ_SCAN TOP_N UNION UNNEST WINDOW CREATE_(INDEX|MACRO|SCHEMA|SEQUENCE|TABLE|TYPE|VIEW)
"""
_READING_FUNCTIONS = r"""
    read_\w+ parquet_\w+ duckdb_\w+ pragma_\w+ \w*(arrow|pandas)_scan\w* generate_series glob
    icu_calendar_names json_each json_tree pg_timezone_names query_table range repeat repeat_row
    sniff_csv summary test_all_types test_vector_types which_secret
"""
_READS = re.compile("|".join((_READING_OPERATORS + _READING_FUNCTIONS).split()), re.IGNORECASE)
# A PRAGMA has no plan. Each of these stands for a query of the catalogue.
_REPORTING_PRAGMAS = """
    collations database_list database_size extension_versions functions metadata_info platform
    show show_databases show_tables show_tables_expanded storage_info table_info user_agent version
"""
# MULTI is DuckDB's type for a PIVOT that finds its own columns.
_TYPES_WITH_A_PLAN = ("SELECT", "CALL", "CREATE", "MULTI")
_REFUSAL = (
    "`sql` only reads, and this statement could change something. Use --output to write a result, "
    "CREATE TEMP for a view or table that lasts for this script, and DuckDB itself for one to keep."
)


def run_read_only(db: Database, script: str) -> duckdb.DuckDBPyRelation | None:
    """Run a script, and return the last statement's result if it has one.

    Raises WindyieldError at the first statement that could change a file or a setting.
    """
    statements = db.connection.extract_statements(script)
    if not statements:
        raise UsageError("The query is empty.")
    # A setting can name a file to write.
    if not db.value("SELECT current_setting('lock_configuration')"):
        db.execute("SET allowed_configs = ['explain_output']; SET lock_configuration = true")
    result, start = None, 0
    for statement in statements:
        if result is not None:
            # A result is lazy, and a later statement may need its effects, such as rejected rows.
            result.fetchall()
        start = max(script.find(statement.query, start), start)
        # Blank lines in place of the earlier statements, so that errors give the script's lines.
        text = "\n" * script.count("\n", 0, start) + statement.query
        if not _only_reads(db, text, statement.type.name):
            raise WindyieldError(_REFUSAL)
        result = db.connection.sql(text)
    return result


def _only_reads(db: Database, query: str, statement_type: str) -> bool:
    tails = _tails(query)
    first_word = _first_word(next(tails, ""))
    if first_word == "explain":
        # EXPLAIN ANALYZE runs its statement, which is the longest tail that parses.
        inner = next(filter(None, (_parsed(db, tail) for tail in tails)), None)
        return inner is not None and _only_reads(db, inner.query, inner.type.name)
    if first_word == "pragma":
        return _first_word(next(tails)) in _REPORTING_PRAGMAS.split()
    # That function binds any statement, and merely binding EXPORT DATABASE makes its folder.
    if statement_type not in _TYPES_WITH_A_PLAN or "json_serialize_plan" in query.lower():
        return False
    if statement_type == "MULTI" and not _pivot_lookup_only_reads(db, query):
        return False
    return all(_READS.fullmatch(name) for name in _operators(_bound_plan(db, query)))


def _bound_plan(db: Database, query: str) -> list[dict[str, Any]]:
    """Return the plan before any optimisation, with every view and macro expanded."""
    db.execute("SET explain_output = 'all'")
    try:
        # On a line of its own, so that DuckDB's errors quote the user's text alone.
        plans = dict(db.rows(f"EXPLAIN (FORMAT json)\n{query}"))
    except duckdb.Error as error:
        if "attached in read-only mode" in str(error):
            raise WindyieldError(_REFUSAL) from None
        message = re.sub(r"(?m)^LINE (\d+):", _one_line_up, str(error))
        raise type(error)(message) from None
    finally:
        db.execute("RESET explain_output")
    plan: list[dict[str, Any]] = json.loads(plans["logical_plan"])
    return plan


def _one_line_up(line: re.Match[str]) -> str:
    """Renumber a quoted line, keeping its width for the mark below it."""
    return f"LINE {int(line[1]) - 1:{len(line[1])}}:"


def _operators(nodes: list[dict[str, Any]]) -> Iterator[str]:
    """Yield the name of each operator in a plan. A table function's is the function's name."""
    for node in nodes:
        yield node["name"]
        yield from _operators(node["children"])


def _pivot_lookup_only_reads(db: Database, query: str) -> bool:
    """Check the query by which a PIVOT finds its columns. No plan shows it, and EXPLAIN runs it.

    A COPY or EXPORT cannot come from a view, a macro or a string, so it can only be in this text.
    It is there if the text no longer parses once those words are misspelt. A table function can
    come from a view or a macro, so their definitions are searched as well.
    """
    if _parsed(db, re.sub("(?i)copy|export", r"\g<0>_", query)) is None:
        return False
    functions = db.rows("SELECT function_name, function_type FROM duckdb_functions()")
    unsafe = {name for name, kind in functions if kind == "table" and not _READS.fullmatch(name)}
    definitions = db.column(
        """SELECT sql FROM duckdb_views() WHERE NOT internal
        UNION ALL SELECT macro_definition FROM duckdb_functions() WHERE NOT internal"""
    )
    called = unsafe.intersection(x for text in (query, *definitions) for x in _calls(text))
    if called:
        raise WindyieldError(
            f"A PIVOT that finds its own columns cannot be used beside {min(called)}(), since "
            "`sql` could not check that it only reads. List the columns with IN."
        )
    return True


def _calls(query: str) -> Iterator[str]:
    """Yield each name that stands before an opening bracket."""
    for tail, following in pairwise(_tails(query)):
        if following.startswith("("):
            yield _first_word(tail.lstrip("\"'"))


def _tails(query: str) -> Iterator[str]:
    """Yield the text from each token onwards. Comments are not tokens here."""
    text = query.encode()
    for start, kind in duckdb.tokenize(query):
        if kind.name != "comment":
            yield text[start:].decode()


def _first_word(text: str) -> str:
    return re.split(r"\W", text, maxsplit=1)[0].lower()


def _parsed(db: Database, text: str) -> duckdb.Statement | None:
    """Return the statement that this text is, or None if it is not exactly one."""
    try:
        statements = db.connection.extract_statements(text)
    except duckdb.ParserException:
        return None
    return statements[0] if len(statements) == 1 else None
