"""Builds the views and macros from `sql/`, with their comments, and leaves the user's alone."""

import hashlib
import logging
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter

from windyield import sql
from windyield.etl.warehouse.database import Database, sql_text

log = logging.getLogger("windyield")
# Replacing a view erases its comment, which tells a user's from ours.
_COMMENTED_VIEWS = (
    "SELECT schema_name || '.' || view_name FROM duckdb_views() WHERE comment NOTNULL"
)
_COLUMN_COMMENT = re.compile(r"([a-z0-9_]+): (.+)")


@dataclass(frozen=True)
class _View:
    """A view's SQL, with the comments on it and on its columns."""

    select: str
    comment: str
    column_comments: dict[str, str]


def _parse(text: str) -> _View:
    """Parse a view's file, which opens with its comment and then lines of `column: comment`."""
    header = re.match(r"(?:--.*\n)*", text)
    lines = [line[2:].strip() for line in header[0].splitlines()] if header else []
    columns = [match for line in lines if (match := _COLUMN_COMMENT.fullmatch(line))]
    comment = " ".join(line for line in lines if not _COLUMN_COMMENT.fullmatch(line))
    return _View(text, comment, {match[1]: match[2] for match in columns})


@cache
def _view_texts() -> dict[str, str]:
    """Return the SQL of every view, by qualified name."""
    texts = {f"main.{name}": text for name, text in sql.statements("views").items()}
    texts |= {f"internal.{name}": text for name, text in sql.statements("views/internal").items()}
    checks = " UNION ALL ".join(
        f"SELECT {sql_text(name)} AS check_name, * FROM (\n{text})"
        for name, text in sql.statements("checks").items()
    )
    texts["main.data_checks"] = texts["main.data_checks"].replace("each_check()", f"({checks})")
    return texts


def _macro_texts() -> dict[str, str]:
    """Return the SQL of every macro, by qualified name."""
    return {
        f"main.{stem.partition('_')[2]}": text for stem, text in sql.statements("macros").items()
    }


def _glossary_text() -> str:
    return (sql.FOLDER / "glossary.toml").read_text(encoding="utf-8")


@cache
def _fingerprint() -> str:
    """Return a hash of all the definitions of views and macros."""
    return hashlib.sha256(
        repr((_view_texts(), _macro_texts(), _glossary_text())).encode()
    ).hexdigest()


def views_are_current(db: Database) -> bool:
    """Return whether the warehouse has all of this version's views.

    It does not after an upgrade of windyield, or when a user has dropped or replaced one.
    """
    standing = db.value(
        f"""SELECT count(*) FROM derived.managed_objects
        WHERE fingerprint = $fingerprint AND name IN ({_COMMENTED_VIEWS})""",
        fingerprint=_fingerprint(),
    )
    return bool(standing == len(_view_texts()))


def rebuild_views(db: Database) -> None:
    """Drop windyield's views and macros, and create those of this version."""
    for kind, name in db.rows(
        f"""SELECT kind, name FROM derived.managed_objects
        WHERE kind = 'MACRO' OR name IN ({_COMMENTED_VIEWS})"""
    ):
        db.execute(f"DROP {kind} IF EXISTS {name}")
    db.execute("DELETE FROM derived.managed_objects; CREATE SCHEMA IF NOT EXISTS internal")
    for name, text in _macro_texts().items():
        db.execute(text)
        db.execute(f"COMMENT ON MACRO {name} IS {sql_text(_parse(text).comment)}")
    glossary, taken = tomllib.loads(_glossary_text()), _kinds_by_name(db)
    for name in _in_dependency_order(_view_texts()):
        if name in taken:
            _move_aside(db, name, taken)
        _create(db, name, _parse(_view_texts()[name]), glossary)
    for kind, names in (("MACRO", _macro_texts()), ("VIEW", _view_texts())):
        db.execute(
            "INSERT INTO derived.managed_objects SELECT $kind, unnest($names), $fingerprint",
            kind=kind,
            names=list(names),
            fingerprint=_fingerprint(),
        )


def _in_dependency_order(texts: dict[str, str]) -> list[str]:
    """Return the names of the views, each after those that it reads."""

    def sources(name: str) -> list[str]:
        words = re.findall(r"(?:FROM|JOIN)\s+([\w.]+)", texts[name])
        named = (word if "." in word else f"main.{word}" for word in words)
        return sorted({other for other in named if other in texts and other != name})

    return list(TopologicalSorter({name: sources(name) for name in texts}).static_order())


def _kinds_by_name(db: Database) -> dict[str, str]:
    """Return "TABLE" or "VIEW" for each qualified name in the warehouse."""
    return dict(
        db.rows(
            """SELECT lower(table_schema || '.' || table_name), replace(table_type, 'BASE ', '')
            FROM information_schema.tables WHERE table_catalog = 'warehouse'"""
        )
    )


def _move_aside(db: Database, name: str, taken: dict[str, str]) -> None:
    """Rename a user's table or view whose name windyield needs, and warn of it."""
    kind, new_name = taken[name], f"{name}_own"
    while new_name in taken:
        new_name += "_own"
    db.execute(f"ALTER {kind} {name} RENAME TO {new_name.partition('.')[2]}")
    log.warning("windyield needs the name %s, so your %s is now %s.", name, kind.lower(), new_name)


def _create(db: Database, name: str, view: _View, glossary: dict[str, str]) -> None:
    """Create a view, and comment it and its columns."""
    db.execute(f"CREATE VIEW {name} AS\n{view.select}")
    known = glossary | view.column_comments
    comments = [f"COMMENT ON VIEW {name} IS {sql_text(view.comment)}"] + [
        f'COMMENT ON COLUMN {name}."{column}" IS {sql_text(known[column])}'
        for column in db.column(f"DESCRIBE {name}")
    ]
    db.execute(";".join(comments))
